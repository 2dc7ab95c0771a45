<?xml version="1.0" encoding="UTF-8"?>
<LandInfraDataset xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:xlink="http://www.w3.org/1999/xlink" gml:id="dataset" xmlns="http://www.opengis.net/infragml/core/1.0" xmlns:lia="http://www.opengis.net/infragml/alignment/1.0" xmlns:lif="http://www.opengis.net/infragml/facility/1.0" xmlns:lifrw="http://www.opengis.net/infragml/railway/1.0" xmlns:lilf="http://www.opengis.net/infragml/landfeature/1.0" xmlns:gmllr="http://www.opengis.net/gml/3.3/lr" xmlns:tin="http://www.opengis.net/gml/3.3/tin">
  <datasetID>
    <ID>
      <identifier>dataset</identifier>
    </ID>
  </datasetID>
  <name>Hill line</name>
  <description>An imaginary single-track railway</description>
  <dateTime>2026-01-01T00:00:00Z</dateTime>
  <datasetVersion>1</datasetVersion>
  <application>chainage 0.1.0</application>
  <author/>
  <infraVersion>1.0</infraVersion>
  <language/>
  <defaultCRS xlink:href="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728"/>
  <feature>
    <lia:Alignment gml:id="alignment1">
      <gml:name>Track 1</gml:name>
      <property>
        <Property gml:id="g1">
          <gml:name>chainage:design</gml:name>
          <valueType>json</valueType>
          <value>{&quot;kind&quot;:&quot;alignment&quot;,&quot;id&quot;:&quot;track-1&quot;,&quot;name&quot;:&quot;Track 1&quot;,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;station&quot;:12400.0,&quot;end_station&quot;:17025.0,&quot;length&quot;:4600.0,&quot;design_version&quot;:1,&quot;design_crs&quot;:&quot;EPSG:2056+5728&quot;,&quot;length_unit&quot;:&quot;m&quot;,&quot;tolerance&quot;:0.25,&quot;segment_count&quot;:21,&quot;vertical_count&quot;:10,&quot;cant_count&quot;:21,&quot;referent_count&quot;:2,&quot;speed_count&quot;:1,&quot;project:name&quot;:&quot;Hill line&quot;,&quot;project:description&quot;:&quot;An imaginary single-track railway&quot;}</value>
          <value>{&quot;kind&quot;:&quot;segment&quot;,&quot;id&quot;:&quot;segment@1.1&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:1,&quot;distance&quot;:0.0,&quot;station&quot;:12400.0,&quot;end_station&quot;:12720.0,&quot;length&quot;:320.0,&quot;type&quot;:&quot;line&quot;,&quot;start_x&quot;:2642150.0,&quot;start_y&quot;:1243820.0,&quot;direction&quot;:0.558505361438094}</value>
          <value>{&quot;kind&quot;:&quot;segment&quot;,&quot;id&quot;:&quot;segment@1.2&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:2,&quot;distance&quot;:320.0,&quot;station&quot;:12720.0,&quot;end_station&quot;:12840.0,&quot;length&quot;:120.0,&quot;type&quot;:&quot;clothoid&quot;,&quot;start_x&quot;:2642421.375391,&quot;start_y&quot;:1243989.574165,&quot;direction&quot;:0.5585053511874221,&quot;end_radius&quot;:900.0}</value>
          <value>{&quot;kind&quot;:&quot;segment&quot;,&quot;id&quot;:&quot;segment@1.3&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:3,&quot;distance&quot;:440.0,&quot;station&quot;:12840.0,&quot;end_station&quot;:13150.0,&quot;length&quot;:310.0,&quot;type&quot;:&quot;arc&quot;,&quot;start_x&quot;:2642521.683273,&quot;start_y&quot;:1244055.396963,&quot;direction&quot;:0.6251720269758508,&quot;start_radius&quot;:900.0,&quot;end_radius&quot;:900.0}</value>
          <value>{&quot;kind&quot;:&quot;segment&quot;,&quot;id&quot;:&quot;segment@1.4&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:4,&quot;distance&quot;:750.0,&quot;station&quot;:13150.0,&quot;end_station&quot;:13270.0,&quot;length&quot;:120.0,&quot;type&quot;:&quot;clothoid&quot;,&quot;start_x&quot;:2642737.172138,&quot;start_y&quot;:1244276.118902,&quot;direction&quot;:0.9696164787456953,&quot;start_radius&quot;:900.0}</value>
          <value>{&quot;kind&quot;:&quot;segment&quot;,&quot;id&quot;:&quot;segment@1.5&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:5,&quot;distance&quot;:870.0,&quot;station&quot;:13270.0,&quot;end_station&quot;:13530.0,&quot;length&quot;:260.0,&quot;type&quot;:&quot;line&quot;,&quot;start_x&quot;:2642800.56962,&quot;start_y&quot;:1244377.976996,&quot;direction&quot;:1.0362831362551952}</value>
          <value>{&quot;kind&quot;:&quot;segment&quot;,&quot;id&quot;:&quot;segment@1.6&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:6,&quot;distance&quot;:1130.0,&quot;station&quot;:13530.0,&quot;end_station&quot;:13640.0,&quot;length&quot;:110.0,&quot;type&quot;:&quot;bloss&quot;,&quot;start_x&quot;:2642933.01939,&quot;start_y&quot;:1244601.711344,&quot;direction&quot;:1.036283144385225,&quot;end_radius&quot;:-1100.0}</value>
          <value>{&quot;kind&quot;:&quot;segment&quot;,&quot;id&quot;:&quot;segment@1.7&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:7,&quot;distance&quot;:1240.0,&quot;station&quot;:13640.0,&quot;end_station&quot;:14060.0,&quot;length&quot;:420.0,&quot;type&quot;:&quot;arc&quot;,&quot;start_x&quot;:2642990.462638,&quot;start_y&quot;:1244695.506196,&quot;direction&quot;:0.9862831379737829,&quot;start_radius&quot;:-1100.0,&quot;end_radius&quot;:-1100.0}</value>
          <value>{&quot;kind&quot;:&quot;segment&quot;,&quot;id&quot;:&quot;segment@1.8&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:8,&quot;distance&quot;:1660.0,&quot;station&quot;:14060.0,&quot;end_station&quot;:14170.0,&quot;length&quot;:110.0,&quot;type&quot;:&quot;bloss&quot;,&quot;start_x&quot;:2643282.68741,&quot;start_y&quot;:1244993.620315,&quot;direction&quot;:0.6044649599968799,&quot;start_radius&quot;:-1100.0}</value>
          <value>{&quot;kind&quot;:&quot;segment&quot;,&quot;id&quot;:&quot;segment@1.9&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:9,&quot;distance&quot;:1770.0,&quot;station&quot;:14170.0,&quot;end_station&quot;:14735.0,&quot;length&quot;:540.0,&quot;type&quot;:&quot;line&quot;,&quot;start_x&quot;:2643375.317575,&quot;start_y&quot;:1245052.92338,&quot;direction&quot;:0.5544649565352042}</value>
          <value>{&quot;kind&quot;:&quot;segment&quot;,&quot;id&quot;:&quot;segment@1.10&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:10,&quot;distance&quot;:2310.0,&quot;station&quot;:14735.0,&quot;end_station&quot;:14865.0,&quot;length&quot;:130.0,&quot;type&quot;:&quot;cosine&quot;,&quot;start_x&quot;:2643834.415993,&quot;start_y&quot;:1245337.227165,&quot;direction&quot;:0.5544649576496304,&quot;end_radius&quot;:-1400.0}</value>
          <value>{&quot;kind&quot;:&quot;segment&quot;,&quot;id&quot;:&quot;segment@1.11&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:11,&quot;distance&quot;:2440.0,&quot;station&quot;:14865.0,&quot;end_station&quot;:15145.0,&quot;length&quot;:280.0,&quot;type&quot;:&quot;arc&quot;,&quot;start_x&quot;:2643945.862859,&quot;start_y&quot;:1245404.131657,&quot;direction&quot;:0.5080363853046275,&quot;start_radius&quot;:-1400.0,&quot;end_radius&quot;:-1400.0}</value>
          <value>{&quot;kind&quot;:&quot;segment&quot;,&quot;id&quot;:&quot;segment@1.12&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:12,&quot;distance&quot;:2720.0,&quot;station&quot;:15145.0,&quot;end_station&quot;:15275.0,&quot;length&quot;:130.0,&quot;type&quot;:&quot;cosine&quot;,&quot;start_x&quot;:2644202.447214,&quot;start_y&quot;:1245515.052725,&quot;direction&quot;:0.30803639019241197,&quot;start_radius&quot;:-1400.0}</value>
          <value>{&quot;kind&quot;:&quot;segment&quot;,&quot;id&quot;:&quot;segment@1.13&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:13,&quot;distance&quot;:2850.0,&quot;station&quot;:15275.0,&quot;end_station&quot;:15455.0,&quot;length&quot;:180.0,&quot;type&quot;:&quot;line&quot;,&quot;start_x&quot;:2644327.535359,&quot;start_y&quot;:1245550.401997,&quot;direction&quot;:0.2616078148426049}</value>
          <value>{&quot;kind&quot;:&quot;segment&quot;,&quot;id&quot;:&quot;segment@1.14&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:14,&quot;distance&quot;:3030.0,&quot;station&quot;:15455.0,&quot;end_station&quot;:15595.0,&quot;length&quot;:140.0,&quot;type&quot;:&quot;helmert&quot;,&quot;start_x&quot;:2644501.410929,&quot;start_y&quot;:1245596.956116,&quot;direction&quot;:0.26160781191644944,&quot;end_radius&quot;:800.0}</value>
          <value>{&quot;kind&quot;:&quot;segment&quot;,&quot;id&quot;:&quot;segment@1.15&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:15,&quot;distance&quot;:3170.0,&quot;station&quot;:15595.0,&quot;end_station&quot;:15835.0,&quot;length&quot;:240.0,&quot;type&quot;:&quot;arc&quot;,&quot;start_x&quot;:2644635.631315,&quot;start_y&quot;:1245636.589459,&quot;direction&quot;:0.34910781433977367,&quot;start_radius&quot;:800.0,&quot;end_radius&quot;:800.0}</value>
          <value>{&quot;kind&quot;:&quot;segment&quot;,&quot;id&quot;:&quot;segment@1.16&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:16,&quot;distance&quot;:3410.0,&quot;station&quot;:15835.0,&quot;end_station&quot;:15975.0,&quot;length&quot;:140.0,&quot;type&quot;:&quot;helmert&quot;,&quot;start_x&quot;:2644845.564382,&quot;start_y&quot;:1245751.033336,&quot;direction&quot;:0.6491078202474497,&quot;start_radius&quot;:800.0}</value>
          <value>{&quot;kind&quot;:&quot;segment&quot;,&quot;id&quot;:&quot;segment@1.17&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:17,&quot;distance&quot;:3550.0,&quot;station&quot;:15975.0,&quot;end_station&quot;:16185.0,&quot;length&quot;:210.0,&quot;type&quot;:&quot;line&quot;,&quot;start_x&quot;:2644951.597427,&quot;start_y&quot;:1245842.372853,&quot;direction&quot;:0.7366078149230486}</value>
          <value>{&quot;kind&quot;:&quot;segment&quot;,&quot;id&quot;:&quot;segment@1.18&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:18,&quot;distance&quot;:3760.0,&quot;station&quot;:16185.0,&quot;end_station&quot;:16335.0,&quot;length&quot;:150.0,&quot;type&quot;:&quot;sine&quot;,&quot;start_x&quot;:2645107.155266,&quot;start_y&quot;:1245983.446446,&quot;direction&quot;:0.7366078121840126,&quot;end_radius&quot;:-1000.0}</value>
          <value>{&quot;kind&quot;:&quot;segment&quot;,&quot;id&quot;:&quot;segment@1.19&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:19,&quot;distance&quot;:3910.0,&quot;station&quot;:16335.0,&quot;end_station&quot;:16525.0,&quot;length&quot;:190.0,&quot;type&quot;:&quot;arc&quot;,&quot;start_x&quot;:2645220.348664,&quot;start_y&quot;:1246081.809018,&quot;direction&quot;:0.6616078135713699,&quot;start_radius&quot;:-1000.0,&quot;end_radius&quot;:-1000.0}</value>
          <value>{&quot;kind&quot;:&quot;segment&quot;,&quot;id&quot;:&quot;segment@1.20&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:20,&quot;distance&quot;:4100.0,&quot;station&quot;:16525.0,&quot;end_station&quot;:16675.0,&quot;length&quot;:150.0,&quot;type&quot;:&quot;sine&quot;,&quot;start_x&quot;:2645380.415708,&quot;start_y&quot;:1246183.642564,&quot;direction&quot;:0.47160782277753827,&quot;start_radius&quot;:-1000.0}</value>
          <value>{&quot;kind&quot;:&quot;segment&quot;,&quot;id&quot;:&quot;segment@1.21&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:21,&quot;distance&quot;:4250.0,&quot;station&quot;:16675.0,&quot;end_station&quot;:17025.0,&quot;length&quot;:350.0,&quot;type&quot;:&quot;line&quot;,&quot;start_x&quot;:2645517.476137,&quot;start_y&quot;:1246244.489746,&quot;direction&quot;:0.3966078136670916}</value>
          <value>{&quot;kind&quot;:&quot;vertical&quot;,&quot;id&quot;:&quot;vertical@1.1&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:1,&quot;distance&quot;:0.0,&quot;station&quot;:12400.0,&quot;end_station&quot;:13040.0,&quot;length&quot;:640.0,&quot;type&quot;:&quot;gradient&quot;,&quot;profile_no&quot;:1,&quot;height&quot;:412.3,&quot;start_gradient&quot;:0.007999999999999952,&quot;end_gradient&quot;:0.007999999999999952,&quot;profile:name&quot;:&quot;Top of low rail&quot;}</value>
          <value>{&quot;kind&quot;:&quot;vertical&quot;,&quot;id&quot;:&quot;vertical@1.2&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:2,&quot;distance&quot;:640.0,&quot;station&quot;:13040.0,&quot;end_station&quot;:13160.0,&quot;length&quot;:120.0,&quot;type&quot;:&quot;parabola&quot;,&quot;profile_no&quot;:1,&quot;height&quot;:417.41999999999996,&quot;start_gradient&quot;:0.007999999999999952,&quot;end_gradient&quot;:0.015,&quot;radius&quot;:17142.857143}</value>
          <value>{&quot;kind&quot;:&quot;vertical&quot;,&quot;id&quot;:&quot;vertical@1.3&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:3,&quot;distance&quot;:760.0,&quot;station&quot;:13160.0,&quot;end_station&quot;:14030.0,&quot;length&quot;:870.0,&quot;type&quot;:&quot;gradient&quot;,&quot;profile_no&quot;:1,&quot;height&quot;:418.79999999999995,&quot;start_gradient&quot;:0.015,&quot;end_gradient&quot;:0.015}</value>
          <value>{&quot;kind&quot;:&quot;vertical&quot;,&quot;id&quot;:&quot;vertical@1.4&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:4,&quot;distance&quot;:1630.0,&quot;station&quot;:14030.0,&quot;end_station&quot;:14270.0,&quot;length&quot;:240.0,&quot;type&quot;:&quot;parabola&quot;,&quot;profile_no&quot;:1,&quot;height&quot;:431.84999999999997,&quot;start_gradient&quot;:0.015,&quot;end_gradient&quot;:-0.003999999999999971,&quot;radius&quot;:-12631.578947}</value>
          <value>{&quot;kind&quot;:&quot;vertical&quot;,&quot;id&quot;:&quot;vertical@1.5&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:5,&quot;distance&quot;:1870.0,&quot;station&quot;:14270.0,&quot;end_station&quot;:15265.00533944,&quot;length&quot;:970.0053394402689,&quot;type&quot;:&quot;gradient&quot;,&quot;profile_no&quot;:1,&quot;height&quot;:433.16999999999996,&quot;start_gradient&quot;:-0.003999999999999971,&quot;end_gradient&quot;:-0.003999999999999971}</value>
          <value>{&quot;kind&quot;:&quot;vertical&quot;,&quot;id&quot;:&quot;vertical@1.6&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:6,&quot;distance&quot;:2840.005339440269,&quot;station&quot;:15265.00533944,&quot;end_station&quot;:15384.989261855,&quot;length&quot;:119.98392241520516,&quot;type&quot;:&quot;circle&quot;,&quot;profile_no&quot;:1,&quot;height&quot;:429.2899786422389,&quot;start_gradient&quot;:-0.003999999999999971,&quot;end_gradient&quot;:-0.014,&quot;radius&quot;:-12000.0}</value>
          <value>{&quot;kind&quot;:&quot;vertical&quot;,&quot;id&quot;:&quot;vertical@1.7&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:7,&quot;distance&quot;:2959.989261855474,&quot;station&quot;:15384.989261855,&quot;end_station&quot;:16235.0,&quot;length&quot;:850.0107381445259,&quot;type&quot;:&quot;gradient&quot;,&quot;profile_no&quot;:1,&quot;height&quot;:428.21015033402335,&quot;start_gradient&quot;:-0.014,&quot;end_gradient&quot;:-0.014}</value>
          <value>{&quot;kind&quot;:&quot;vertical&quot;,&quot;id&quot;:&quot;vertical@1.8&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:8,&quot;distance&quot;:3810.0,&quot;station&quot;:16235.0,&quot;end_station&quot;:16325.0,&quot;length&quot;:90.0,&quot;type&quot;:&quot;parabola&quot;,&quot;profile_no&quot;:1,&quot;height&quot;:416.31,&quot;start_gradient&quot;:-0.014,&quot;end_gradient&quot;:-0.00750000000000002,&quot;radius&quot;:13846.153846}</value>
          <value>{&quot;kind&quot;:&quot;vertical&quot;,&quot;id&quot;:&quot;vertical@1.9&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:9,&quot;distance&quot;:3900.0,&quot;station&quot;:16325.0,&quot;end_station&quot;:16455.0,&quot;length&quot;:130.0,&quot;type&quot;:&quot;parabola&quot;,&quot;profile_no&quot;:1,&quot;height&quot;:415.34250000000003,&quot;start_gradient&quot;:-0.00750000000000002,&quot;end_gradient&quot;:-0.0030000000000000326,&quot;radius&quot;:28888.888889}</value>
          <value>{&quot;kind&quot;:&quot;vertical&quot;,&quot;id&quot;:&quot;vertical@1.10&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:10,&quot;distance&quot;:4030.0,&quot;station&quot;:16455.0,&quot;end_station&quot;:17025.0,&quot;length&quot;:570.0,&quot;type&quot;:&quot;gradient&quot;,&quot;profile_no&quot;:1,&quot;height&quot;:414.66,&quot;start_gradient&quot;:-0.0030000000000000326,&quot;end_gradient&quot;:-0.0030000000000000326}</value>
          <value>{&quot;kind&quot;:&quot;cant&quot;,&quot;id&quot;:&quot;cant@1.1&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:1,&quot;distance&quot;:0.0,&quot;station&quot;:12400.0,&quot;end_station&quot;:12720.0,&quot;length&quot;:320.0,&quot;type&quot;:&quot;constant&quot;,&quot;start_left&quot;:0.0,&quot;start_right&quot;:0.0,&quot;end_left&quot;:0.0,&quot;end_right&quot;:0.0,&quot;rail_head_distance&quot;:1.5,&quot;gauge&quot;:1.435,&quot;cant:name&quot;:&quot;Cant&quot;}</value>
          <value>{&quot;kind&quot;:&quot;cant&quot;,&quot;id&quot;:&quot;cant@1.2&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:2,&quot;distance&quot;:320.0,&quot;station&quot;:12720.0,&quot;end_station&quot;:12840.0,&quot;length&quot;:120.0,&quot;type&quot;:&quot;linear&quot;,&quot;start_left&quot;:0.0,&quot;start_right&quot;:0.0,&quot;end_left&quot;:0.0,&quot;end_right&quot;:0.12,&quot;rail_head_distance&quot;:1.5,&quot;gauge&quot;:1.435}</value>
          <value>{&quot;kind&quot;:&quot;cant&quot;,&quot;id&quot;:&quot;cant@1.3&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:3,&quot;distance&quot;:440.0,&quot;station&quot;:12840.0,&quot;end_station&quot;:13150.0,&quot;length&quot;:310.0,&quot;type&quot;:&quot;constant&quot;,&quot;start_left&quot;:0.0,&quot;start_right&quot;:0.12,&quot;end_left&quot;:0.0,&quot;end_right&quot;:0.12,&quot;rail_head_distance&quot;:1.5,&quot;gauge&quot;:1.435}</value>
          <value>{&quot;kind&quot;:&quot;cant&quot;,&quot;id&quot;:&quot;cant@1.4&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:4,&quot;distance&quot;:750.0,&quot;station&quot;:13150.0,&quot;end_station&quot;:13270.0,&quot;length&quot;:120.0,&quot;type&quot;:&quot;linear&quot;,&quot;start_left&quot;:0.0,&quot;start_right&quot;:0.12,&quot;end_left&quot;:0.0,&quot;end_right&quot;:0.0,&quot;rail_head_distance&quot;:1.5,&quot;gauge&quot;:1.435}</value>
          <value>{&quot;kind&quot;:&quot;cant&quot;,&quot;id&quot;:&quot;cant@1.5&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:5,&quot;distance&quot;:870.0,&quot;station&quot;:13270.0,&quot;end_station&quot;:13530.0,&quot;length&quot;:260.0,&quot;type&quot;:&quot;constant&quot;,&quot;start_left&quot;:0.0,&quot;start_right&quot;:0.0,&quot;end_left&quot;:0.0,&quot;end_right&quot;:0.0,&quot;rail_head_distance&quot;:1.5,&quot;gauge&quot;:1.435}</value>
          <value>{&quot;kind&quot;:&quot;cant&quot;,&quot;id&quot;:&quot;cant@1.6&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:6,&quot;distance&quot;:1130.0,&quot;station&quot;:13530.0,&quot;end_station&quot;:13640.0,&quot;length&quot;:110.0,&quot;type&quot;:&quot;bloss&quot;,&quot;start_left&quot;:0.0,&quot;start_right&quot;:0.0,&quot;end_left&quot;:0.1,&quot;end_right&quot;:0.0,&quot;rail_head_distance&quot;:1.5,&quot;gauge&quot;:1.435}</value>
          <value>{&quot;kind&quot;:&quot;cant&quot;,&quot;id&quot;:&quot;cant@1.7&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:7,&quot;distance&quot;:1240.0,&quot;station&quot;:13640.0,&quot;end_station&quot;:14060.0,&quot;length&quot;:420.0,&quot;type&quot;:&quot;constant&quot;,&quot;start_left&quot;:0.1,&quot;start_right&quot;:0.0,&quot;end_left&quot;:0.1,&quot;end_right&quot;:0.0,&quot;rail_head_distance&quot;:1.5,&quot;gauge&quot;:1.435}</value>
          <value>{&quot;kind&quot;:&quot;cant&quot;,&quot;id&quot;:&quot;cant@1.8&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:8,&quot;distance&quot;:1660.0,&quot;station&quot;:14060.0,&quot;end_station&quot;:14170.0,&quot;length&quot;:110.0,&quot;type&quot;:&quot;bloss&quot;,&quot;start_left&quot;:0.1,&quot;start_right&quot;:0.0,&quot;end_left&quot;:0.0,&quot;end_right&quot;:0.0,&quot;rail_head_distance&quot;:1.5,&quot;gauge&quot;:1.435}</value>
          <value>{&quot;kind&quot;:&quot;cant&quot;,&quot;id&quot;:&quot;cant@1.9&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:9,&quot;distance&quot;:1770.0,&quot;station&quot;:14170.0,&quot;end_station&quot;:14735.0,&quot;length&quot;:540.0,&quot;type&quot;:&quot;constant&quot;,&quot;start_left&quot;:0.0,&quot;start_right&quot;:0.0,&quot;end_left&quot;:0.0,&quot;end_right&quot;:0.0,&quot;rail_head_distance&quot;:1.5,&quot;gauge&quot;:1.435}</value>
          <value>{&quot;kind&quot;:&quot;cant&quot;,&quot;id&quot;:&quot;cant@1.10&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:10,&quot;distance&quot;:2310.0,&quot;station&quot;:14735.0,&quot;end_station&quot;:14865.0,&quot;length&quot;:130.0,&quot;type&quot;:&quot;cosine&quot;,&quot;start_left&quot;:0.0,&quot;start_right&quot;:0.0,&quot;end_left&quot;:0.08,&quot;end_right&quot;:0.0,&quot;rail_head_distance&quot;:1.5,&quot;gauge&quot;:1.435}</value>
          <value>{&quot;kind&quot;:&quot;cant&quot;,&quot;id&quot;:&quot;cant@1.11&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:11,&quot;distance&quot;:2440.0,&quot;station&quot;:14865.0,&quot;end_station&quot;:15145.0,&quot;length&quot;:280.0,&quot;type&quot;:&quot;constant&quot;,&quot;start_left&quot;:0.08,&quot;start_right&quot;:0.0,&quot;end_left&quot;:0.08,&quot;end_right&quot;:0.0,&quot;rail_head_distance&quot;:1.5,&quot;gauge&quot;:1.435}</value>
          <value>{&quot;kind&quot;:&quot;cant&quot;,&quot;id&quot;:&quot;cant@1.12&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:12,&quot;distance&quot;:2720.0,&quot;station&quot;:15145.0,&quot;end_station&quot;:15275.0,&quot;length&quot;:130.0,&quot;type&quot;:&quot;cosine&quot;,&quot;start_left&quot;:0.08,&quot;start_right&quot;:0.0,&quot;end_left&quot;:0.0,&quot;end_right&quot;:0.0,&quot;rail_head_distance&quot;:1.5,&quot;gauge&quot;:1.435}</value>
          <value>{&quot;kind&quot;:&quot;cant&quot;,&quot;id&quot;:&quot;cant@1.13&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:13,&quot;distance&quot;:2850.0,&quot;station&quot;:15275.0,&quot;end_station&quot;:15455.0,&quot;length&quot;:180.0,&quot;type&quot;:&quot;constant&quot;,&quot;start_left&quot;:0.0,&quot;start_right&quot;:0.0,&quot;end_left&quot;:0.0,&quot;end_right&quot;:0.0,&quot;rail_head_distance&quot;:1.5,&quot;gauge&quot;:1.435}</value>
          <value>{&quot;kind&quot;:&quot;cant&quot;,&quot;id&quot;:&quot;cant@1.14&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:14,&quot;distance&quot;:3030.0,&quot;station&quot;:15455.0,&quot;end_station&quot;:15595.0,&quot;length&quot;:140.0,&quot;type&quot;:&quot;helmert&quot;,&quot;start_left&quot;:0.0,&quot;start_right&quot;:0.0,&quot;end_left&quot;:0.0,&quot;end_right&quot;:0.135,&quot;rail_head_distance&quot;:1.5,&quot;gauge&quot;:1.435}</value>
          <value>{&quot;kind&quot;:&quot;cant&quot;,&quot;id&quot;:&quot;cant@1.15&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:15,&quot;distance&quot;:3170.0,&quot;station&quot;:15595.0,&quot;end_station&quot;:15835.0,&quot;length&quot;:240.0,&quot;type&quot;:&quot;constant&quot;,&quot;start_left&quot;:0.0,&quot;start_right&quot;:0.135,&quot;end_left&quot;:0.0,&quot;end_right&quot;:0.135,&quot;rail_head_distance&quot;:1.5,&quot;gauge&quot;:1.435}</value>
          <value>{&quot;kind&quot;:&quot;cant&quot;,&quot;id&quot;:&quot;cant@1.16&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:16,&quot;distance&quot;:3410.0,&quot;station&quot;:15835.0,&quot;end_station&quot;:15975.0,&quot;length&quot;:140.0,&quot;type&quot;:&quot;helmert&quot;,&quot;start_left&quot;:0.0,&quot;start_right&quot;:0.135,&quot;end_left&quot;:0.0,&quot;end_right&quot;:0.0,&quot;rail_head_distance&quot;:1.5,&quot;gauge&quot;:1.435}</value>
          <value>{&quot;kind&quot;:&quot;cant&quot;,&quot;id&quot;:&quot;cant@1.17&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:17,&quot;distance&quot;:3550.0,&quot;station&quot;:15975.0,&quot;end_station&quot;:16185.0,&quot;length&quot;:210.0,&quot;type&quot;:&quot;constant&quot;,&quot;start_left&quot;:0.0,&quot;start_right&quot;:0.0,&quot;end_left&quot;:0.0,&quot;end_right&quot;:0.0,&quot;rail_head_distance&quot;:1.5,&quot;gauge&quot;:1.435}</value>
          <value>{&quot;kind&quot;:&quot;cant&quot;,&quot;id&quot;:&quot;cant@1.18&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:18,&quot;distance&quot;:3760.0,&quot;station&quot;:16185.0,&quot;end_station&quot;:16335.0,&quot;length&quot;:150.0,&quot;type&quot;:&quot;sine&quot;,&quot;start_left&quot;:0.0,&quot;start_right&quot;:0.0,&quot;end_left&quot;:0.11,&quot;end_right&quot;:0.0,&quot;rail_head_distance&quot;:1.5,&quot;gauge&quot;:1.435}</value>
          <value>{&quot;kind&quot;:&quot;cant&quot;,&quot;id&quot;:&quot;cant@1.19&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:19,&quot;distance&quot;:3910.0,&quot;station&quot;:16335.0,&quot;end_station&quot;:16525.0,&quot;length&quot;:190.0,&quot;type&quot;:&quot;constant&quot;,&quot;start_left&quot;:0.11,&quot;start_right&quot;:0.0,&quot;end_left&quot;:0.11,&quot;end_right&quot;:0.0,&quot;rail_head_distance&quot;:1.5,&quot;gauge&quot;:1.435}</value>
          <value>{&quot;kind&quot;:&quot;cant&quot;,&quot;id&quot;:&quot;cant@1.20&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:20,&quot;distance&quot;:4100.0,&quot;station&quot;:16525.0,&quot;end_station&quot;:16675.0,&quot;length&quot;:150.0,&quot;type&quot;:&quot;sine&quot;,&quot;start_left&quot;:0.11,&quot;start_right&quot;:0.0,&quot;end_left&quot;:0.0,&quot;end_right&quot;:0.0,&quot;rail_head_distance&quot;:1.5,&quot;gauge&quot;:1.435}</value>
          <value>{&quot;kind&quot;:&quot;cant&quot;,&quot;id&quot;:&quot;cant@1.21&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:21,&quot;distance&quot;:4250.0,&quot;station&quot;:16675.0,&quot;end_station&quot;:17025.0,&quot;length&quot;:350.0,&quot;type&quot;:&quot;constant&quot;,&quot;start_left&quot;:0.0,&quot;start_right&quot;:0.0,&quot;end_left&quot;:0.0,&quot;end_right&quot;:0.0,&quot;rail_head_distance&quot;:1.5,&quot;gauge&quot;:1.435}</value>
          <value>{&quot;kind&quot;:&quot;referent&quot;,&quot;id&quot;:&quot;referent@1.1&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:1,&quot;distance&quot;:0.0,&quot;station&quot;:12400.0,&quot;type&quot;:&quot;start&quot;,&quot;increasing&quot;:true}</value>
          <value>{&quot;kind&quot;:&quot;referent&quot;,&quot;id&quot;:&quot;referent@1.2&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:2,&quot;distance&quot;:2050.0,&quot;station&quot;:14475.0,&quot;type&quot;:&quot;equation&quot;,&quot;station_back&quot;:14450.0,&quot;increasing&quot;:true}</value>
          <value>{&quot;kind&quot;:&quot;speed&quot;,&quot;id&quot;:&quot;speed@1.1&quot;,&quot;name&quot;:null,&quot;alignment&quot;:&quot;Track 1&quot;,&quot;alignment_no&quot;:1,&quot;index&quot;:1,&quot;distance&quot;:0.0,&quot;station&quot;:12400.0,&quot;speed_kmh&quot;:120.0}</value>
        </Property>
      </property>
      <lia:alignmentID>
        <lia:ID>
          <identifier>track-1</identifier>
        </lia:ID>
      </lia:alignmentID>
      <lia:geometry>
        <lia:AlignmentCurve gml:id="g2" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="2">
          <lia:horizontal>
            <lia:Alignment2DHorizontal gml:id="alignment1.plan">
              <lia:location>centre line</lia:location>
              <lia:description/>
              <lia:state>proposed</lia:state>
              <lia:segment>
                <lia:Alignment2DHorSegment>
                  <lia:tangentialContinuity>false</lia:tangentialContinuity>
                  <lia:geometry>
                    <lia:LineSegment>
                      <gml:posList srsDimension="2">2642150 1243820 2642421.3753906344 1243989.5741647717</gml:posList>
                    </lia:LineSegment>
                  </lia:geometry>
                </lia:Alignment2DHorSegment>
              </lia:segment>
              <lia:segment>
                <lia:Alignment2DHorSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:geometry>
                    <lia:TransitionSegment gml:id="g3">
                      <lia:referenceLocation>
                        <gml:AffinePlacement>
                          <gml:location>2642421.375391 1243989.574165</gml:location>
                          <gml:refDirection>0.8480481011645675 0.529919256218503</gml:refDirection>
                          <gml:refDirection>-0.529919256218503 0.8480481011645675</gml:refDirection>
                          <gml:inDimension>2</gml:inDimension>
                          <gml:outDimension>2</gml:outDimension>
                        </gml:AffinePlacement>
                      </lia:referenceLocation>
                      <lia:length uom="m">120</lia:length>
                      <lia:startCurvature>0</lia:startCurvature>
                      <lia:endCurvature>0.0011111111111111111</lia:endCurvature>
                      <lia:transitionType>clothoid</lia:transitionType>
                    </lia:TransitionSegment>
                  </lia:geometry>
                </lia:Alignment2DHorSegment>
              </lia:segment>
              <lia:segment>
                <lia:Alignment2DHorSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:geometry>
                    <lia:CircularArcSegment>
                      <lia:circularArcSegment>
                        <lia:CircularArc>
                          <gml:posList srsDimension="2">2642521.683273 1244055.396963 2642638.954570505 1244156.4569386623 2642737.172138101 1244276.1189013524</gml:posList>
                        </lia:CircularArc>
                      </lia:circularArcSegment>
                    </lia:CircularArcSegment>
                  </lia:geometry>
                </lia:Alignment2DHorSegment>
              </lia:segment>
              <lia:segment>
                <lia:Alignment2DHorSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:geometry>
                    <lia:TransitionSegment gml:id="g4">
                      <lia:referenceLocation>
                        <gml:AffinePlacement>
                          <gml:location>2642737.172138 1244276.118902</gml:location>
                          <gml:refDirection>0.565615850781492 0.8246688482928944</gml:refDirection>
                          <gml:refDirection>-0.8246688482928944 0.565615850781492</gml:refDirection>
                          <gml:inDimension>2</gml:inDimension>
                          <gml:outDimension>2</gml:outDimension>
                        </gml:AffinePlacement>
                      </lia:referenceLocation>
                      <lia:length uom="m">120</lia:length>
                      <lia:startCurvature>0.0011111111111111111</lia:startCurvature>
                      <lia:endCurvature>0</lia:endCurvature>
                      <lia:transitionType>clothoid</lia:transitionType>
                    </lia:TransitionSegment>
                  </lia:geometry>
                </lia:Alignment2DHorSegment>
              </lia:segment>
              <lia:segment>
                <lia:Alignment2DHorSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:geometry>
                    <lia:LineSegment>
                      <gml:posList srsDimension="2">2642800.56962 1244377.976996 2642933.019389953 1244601.7113439206</gml:posList>
                    </lia:LineSegment>
                  </lia:geometry>
                </lia:Alignment2DHorSegment>
              </lia:segment>
              <lia:segment>
                <lia:Alignment2DHorSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:geometry>
                    <lia:TransitionSegment gml:id="g5">
                      <lia:referenceLocation>
                        <gml:AffinePlacement>
                          <gml:location>2642933.01939 1244601.711344</gml:location>
                          <gml:refDirection>0.5094221851301379 0.8605167269131004</gml:refDirection>
                          <gml:refDirection>-0.8605167269131004 0.5094221851301379</gml:refDirection>
                          <gml:inDimension>2</gml:inDimension>
                          <gml:outDimension>2</gml:outDimension>
                        </gml:AffinePlacement>
                      </lia:referenceLocation>
                      <lia:length uom="m">110</lia:length>
                      <lia:startCurvature>0</lia:startCurvature>
                      <lia:endCurvature>-0.0009090909090909091</lia:endCurvature>
                      <lia:transitionType>bloss</lia:transitionType>
                    </lia:TransitionSegment>
                  </lia:geometry>
                </lia:Alignment2DHorSegment>
              </lia:segment>
              <lia:segment>
                <lia:Alignment2DHorSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:geometry>
                    <lia:CircularArcSegment>
                      <lia:circularArcSegment>
                        <lia:CircularArc>
                          <gml:posList srsDimension="2">2642990.462638 1244695.506196 2643122.3034784156 1244858.552862113 2643282.6874101083 1244993.6203155832</gml:posList>
                        </lia:CircularArc>
                      </lia:circularArcSegment>
                    </lia:CircularArcSegment>
                  </lia:geometry>
                </lia:Alignment2DHorSegment>
              </lia:segment>
              <lia:segment>
                <lia:Alignment2DHorSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:geometry>
                    <lia:TransitionSegment gml:id="g6">
                      <lia:referenceLocation>
                        <gml:AffinePlacement>
                          <gml:location>2643282.68741 1244993.620315</gml:location>
                          <gml:refDirection>0.8228062903529849 0.5683219233458793</gml:refDirection>
                          <gml:refDirection>-0.5683219233458793 0.8228062903529849</gml:refDirection>
                          <gml:inDimension>2</gml:inDimension>
                          <gml:outDimension>2</gml:outDimension>
                        </gml:AffinePlacement>
                      </lia:referenceLocation>
                      <lia:length uom="m">110</lia:length>
                      <lia:startCurvature>-0.0009090909090909091</lia:startCurvature>
                      <lia:endCurvature>0</lia:endCurvature>
                      <lia:transitionType>bloss</lia:transitionType>
                    </lia:TransitionSegment>
                  </lia:geometry>
                </lia:Alignment2DHorSegment>
              </lia:segment>
              <lia:segment>
                <lia:Alignment2DHorSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:geometry>
                    <lia:LineSegment>
                      <gml:posList srsDimension="2">2643375.317575 1245052.92338 2643834.4159933343 1245337.2271652073</gml:posList>
                    </lia:LineSegment>
                  </lia:geometry>
                </lia:Alignment2DHorSegment>
              </lia:segment>
              <lia:segment>
                <lia:Alignment2DHorSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:geometry>
                    <lia:TransitionSegment gml:id="g7">
                      <lia:referenceLocation>
                        <gml:AffinePlacement>
                          <gml:location>2643834.415993 1245337.227165</gml:location>
                          <gml:refDirection>0.8501822555876009 0.5264884920717444</gml:refDirection>
                          <gml:refDirection>-0.5264884920717444 0.8501822555876009</gml:refDirection>
                          <gml:inDimension>2</gml:inDimension>
                          <gml:outDimension>2</gml:outDimension>
                        </gml:AffinePlacement>
                      </lia:referenceLocation>
                      <lia:length uom="m">130</lia:length>
                      <lia:startCurvature>0</lia:startCurvature>
                      <lia:endCurvature>-0.0007142857142857143</lia:endCurvature>
                      <lia:transitionType>cosine</lia:transitionType>
                    </lia:TransitionSegment>
                  </lia:geometry>
                </lia:Alignment2DHorSegment>
              </lia:segment>
              <lia:segment>
                <lia:Alignment2DHorSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:geometry>
                    <lia:CircularArcSegment>
                      <lia:circularArcSegment>
                        <lia:CircularArc>
                          <gml:posList srsDimension="2">2643945.862859 1245404.131657 2644071.3796968097 1245466.0121509891 2644202.447214382 1245515.0527254925</gml:posList>
                        </lia:CircularArc>
                      </lia:circularArcSegment>
                    </lia:CircularArcSegment>
                  </lia:geometry>
                </lia:Alignment2DHorSegment>
              </lia:segment>
              <lia:segment>
                <lia:Alignment2DHorSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:geometry>
                    <lia:TransitionSegment gml:id="g8">
                      <lia:referenceLocation>
                        <gml:AffinePlacement>
                          <gml:location>2644202.447214 1245515.052725</gml:location>
                          <gml:refDirection>0.952930749645271 0.3031880379904554</gml:refDirection>
                          <gml:refDirection>-0.3031880379904554 0.952930749645271</gml:refDirection>
                          <gml:inDimension>2</gml:inDimension>
                          <gml:outDimension>2</gml:outDimension>
                        </gml:AffinePlacement>
                      </lia:referenceLocation>
                      <lia:length uom="m">130</lia:length>
                      <lia:startCurvature>-0.0007142857142857143</lia:startCurvature>
                      <lia:endCurvature>0</lia:endCurvature>
                      <lia:transitionType>cosine</lia:transitionType>
                    </lia:TransitionSegment>
                  </lia:geometry>
                </lia:Alignment2DHorSegment>
              </lia:segment>
              <lia:segment>
                <lia:Alignment2DHorSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:geometry>
                    <lia:LineSegment>
                      <gml:posList srsDimension="2">2644327.535359 1245550.401997 2644501.4109294326 1245596.956116116</gml:posList>
                    </lia:LineSegment>
                  </lia:geometry>
                </lia:Alignment2DHorSegment>
              </lia:segment>
              <lia:segment>
                <lia:Alignment2DHorSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:geometry>
                    <lia:TransitionSegment gml:id="g9">
                      <lia:referenceLocation>
                        <gml:AffinePlacement>
                          <gml:location>2644501.410929 1245596.956116</gml:location>
                          <gml:refDirection>0.9659753920504143 0.25863399226135847</gml:refDirection>
                          <gml:refDirection>-0.25863399226135847 0.9659753920504143</gml:refDirection>
                          <gml:inDimension>2</gml:inDimension>
                          <gml:outDimension>2</gml:outDimension>
                        </gml:AffinePlacement>
                      </lia:referenceLocation>
                      <lia:length uom="m">140</lia:length>
                      <lia:startCurvature>0</lia:startCurvature>
                      <lia:endCurvature>0.00125</lia:endCurvature>
                      <lia:transitionType>biquadratic</lia:transitionType>
                    </lia:TransitionSegment>
                  </lia:geometry>
                </lia:Alignment2DHorSegment>
              </lia:segment>
              <lia:segment>
                <lia:Alignment2DHorSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:geometry>
                    <lia:CircularArcSegment>
                      <lia:circularArcSegment>
                        <lia:CircularArc>
                          <gml:posList srsDimension="2">2644635.631315 1245636.589459 2644744.8975590724 1245685.9241136375 2644845.56438235 1245751.0333367395</gml:posList>
                        </lia:CircularArc>
                      </lia:circularArcSegment>
                    </lia:CircularArcSegment>
                  </lia:geometry>
                </lia:Alignment2DHorSegment>
              </lia:segment>
              <lia:segment>
                <lia:Alignment2DHorSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:geometry>
                    <lia:TransitionSegment gml:id="g10">
                      <lia:referenceLocation>
                        <gml:AffinePlacement>
                          <gml:location>2644845.564382 1245751.033336</gml:location>
                          <gml:refDirection>0.7966234166998971 0.6044759151243183</gml:refDirection>
                          <gml:refDirection>-0.6044759151243183 0.7966234166998971</gml:refDirection>
                          <gml:inDimension>2</gml:inDimension>
                          <gml:outDimension>2</gml:outDimension>
                        </gml:AffinePlacement>
                      </lia:referenceLocation>
                      <lia:length uom="m">140</lia:length>
                      <lia:startCurvature>0.00125</lia:startCurvature>
                      <lia:endCurvature>0</lia:endCurvature>
                      <lia:transitionType>biquadratic</lia:transitionType>
                    </lia:TransitionSegment>
                  </lia:geometry>
                </lia:Alignment2DHorSegment>
              </lia:segment>
              <lia:segment>
                <lia:Alignment2DHorSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:geometry>
                    <lia:LineSegment>
                      <gml:posList srsDimension="2">2644951.597427 1245842.372853 2645107.1552661476 1245983.4464461338</gml:posList>
                    </lia:LineSegment>
                  </lia:geometry>
                </lia:Alignment2DHorSegment>
              </lia:segment>
              <lia:segment>
                <lia:Alignment2DHorSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:geometry>
                    <lia:TransitionSegment gml:id="g11">
                      <lia:referenceLocation>
                        <gml:AffinePlacement>
                          <gml:location>2645107.155266 1245983.446446</gml:location>
                          <gml:refDirection>0.7407516168292728 0.671779012893986</gml:refDirection>
                          <gml:refDirection>-0.671779012893986 0.7407516168292728</gml:refDirection>
                          <gml:inDimension>2</gml:inDimension>
                          <gml:outDimension>2</gml:outDimension>
                        </gml:AffinePlacement>
                      </lia:referenceLocation>
                      <lia:length uom="m">150</lia:length>
                      <lia:startCurvature>0</lia:startCurvature>
                      <lia:endCurvature>-0.001</lia:endCurvature>
                      <lia:transitionType>sine</lia:transitionType>
                    </lia:TransitionSegment>
                  </lia:geometry>
                </lia:Alignment2DHorSegment>
              </lia:segment>
              <lia:segment>
                <lia:Alignment2DHorSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:geometry>
                    <lia:CircularArcSegment>
                      <lia:circularArcSegment>
                        <lia:CircularArc>
                          <gml:posList srsDimension="2">2645220.348664 1246081.809018 2645297.9618187863 1246136.5302450848 2645380.415708199 1246183.642564176</gml:posList>
                        </lia:CircularArc>
                      </lia:circularArcSegment>
                    </lia:CircularArcSegment>
                  </lia:geometry>
                </lia:Alignment2DHorSegment>
              </lia:segment>
              <lia:segment>
                <lia:Alignment2DHorSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:geometry>
                    <lia:TransitionSegment gml:id="g12">
                      <lia:referenceLocation>
                        <gml:AffinePlacement>
                          <gml:location>2645380.415708 1246183.642564</gml:location>
                          <gml:refDirection>0.8908389752300837 0.45431918318624215</gml:refDirection>
                          <gml:refDirection>-0.45431918318624215 0.8908389752300837</gml:refDirection>
                          <gml:inDimension>2</gml:inDimension>
                          <gml:outDimension>2</gml:outDimension>
                        </gml:AffinePlacement>
                      </lia:referenceLocation>
                      <lia:length uom="m">150</lia:length>
                      <lia:startCurvature>-0.001</lia:startCurvature>
                      <lia:endCurvature>0</lia:endCurvature>
                      <lia:transitionType>sine</lia:transitionType>
                    </lia:TransitionSegment>
                  </lia:geometry>
                </lia:Alignment2DHorSegment>
              </lia:segment>
              <lia:segment>
                <lia:Alignment2DHorSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:geometry>
                    <lia:LineSegment>
                      <gml:posList srsDimension="2">2645517.476137 1246244.489746 2645840.307972117 1246379.6918400489</gml:posList>
                    </lia:LineSegment>
                  </lia:geometry>
                </lia:Alignment2DHorSegment>
              </lia:segment>
            </lia:Alignment2DHorizontal>
          </lia:horizontal>
          <lia:vertical>
            <lia:Alignment2DVertical gml:id="alignment1.profile">
              <lia:location>centre line</lia:location>
              <lia:description/>
              <lia:state>proposed</lia:state>
              <lia:segments>
                <lia:Alignment2DVertSegment>
                  <lia:tangentialContinuity>false</lia:tangentialContinuity>
                  <lia:startDistAlong>
                    <gmllr:DistanceExpression gml:id="g13">
                      <gmllr:distanceAlong uom="m">0</gmllr:distanceAlong>
                    </gmllr:DistanceExpression>
                  </lia:startDistAlong>
                  <lia:startHeight uom="m">412.3</lia:startHeight>
                  <lia:startGradient>0.7999999999999952</lia:startGradient>
                  <lia:horizontalLength uom="m">640</lia:horizontalLength>
                </lia:Alignment2DVertSegment>
              </lia:segments>
              <lia:segments>
                <lia:Alignment2DVertSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:startDistAlong>
                    <gmllr:DistanceExpression gml:id="g14">
                      <gmllr:distanceAlong uom="m">640</gmllr:distanceAlong>
                    </gmllr:DistanceExpression>
                  </lia:startDistAlong>
                  <lia:startHeight uom="m">417.41999999999996</lia:startHeight>
                  <lia:startGradient>0.7999999999999952</lia:startGradient>
                  <lia:horizontalLength uom="m">120</lia:horizontalLength>
                  <lia:isConvex>false</lia:isConvex>
                  <lia:constant>17142.857142857025</lia:constant>
                </lia:Alignment2DVertSegment>
              </lia:segments>
              <lia:segments>
                <lia:Alignment2DVertSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:startDistAlong>
                    <gmllr:DistanceExpression gml:id="g15">
                      <gmllr:distanceAlong uom="m">760</gmllr:distanceAlong>
                    </gmllr:DistanceExpression>
                  </lia:startDistAlong>
                  <lia:startHeight uom="m">418.79999999999995</lia:startHeight>
                  <lia:startGradient>1.5</lia:startGradient>
                  <lia:horizontalLength uom="m">870</lia:horizontalLength>
                </lia:Alignment2DVertSegment>
              </lia:segments>
              <lia:segments>
                <lia:Alignment2DVertSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:startDistAlong>
                    <gmllr:DistanceExpression gml:id="g16">
                      <gmllr:distanceAlong uom="m">1630</gmllr:distanceAlong>
                    </gmllr:DistanceExpression>
                  </lia:startDistAlong>
                  <lia:startHeight uom="m">431.84999999999997</lia:startHeight>
                  <lia:startGradient>1.5</lia:startGradient>
                  <lia:horizontalLength uom="m">240</lia:horizontalLength>
                  <lia:isConvex>true</lia:isConvex>
                  <lia:constant>12631.578947368442</lia:constant>
                </lia:Alignment2DVertSegment>
              </lia:segments>
              <lia:segments>
                <lia:Alignment2DVertSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:startDistAlong>
                    <gmllr:DistanceExpression gml:id="g17">
                      <gmllr:distanceAlong uom="m">1870</gmllr:distanceAlong>
                    </gmllr:DistanceExpression>
                  </lia:startDistAlong>
                  <lia:startHeight uom="m">433.16999999999996</lia:startHeight>
                  <lia:startGradient>-0.3999999999999971</lia:startGradient>
                  <lia:horizontalLength uom="m">970.0053394402689</lia:horizontalLength>
                </lia:Alignment2DVertSegment>
              </lia:segments>
              <lia:segments>
                <lia:Alignment2DVertSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:startDistAlong>
                    <gmllr:DistanceExpression gml:id="g18">
                      <gmllr:distanceAlong uom="m">2840.005339440269</gmllr:distanceAlong>
                    </gmllr:DistanceExpression>
                  </lia:startDistAlong>
                  <lia:startHeight uom="m">429.2899786422389</lia:startHeight>
                  <lia:startGradient>-0.3999999999999971</lia:startGradient>
                  <lia:horizontalLength uom="m">119.98392241520516</lia:horizontalLength>
                  <lia:isConvex>true</lia:isConvex>
                  <lia:radius uom="m">11999.999999999996</lia:radius>
                </lia:Alignment2DVertSegment>
              </lia:segments>
              <lia:segments>
                <lia:Alignment2DVertSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:startDistAlong>
                    <gmllr:DistanceExpression gml:id="g19">
                      <gmllr:distanceAlong uom="m">2959.989261855474</gmllr:distanceAlong>
                    </gmllr:DistanceExpression>
                  </lia:startDistAlong>
                  <lia:startHeight uom="m">428.21015033402335</lia:startHeight>
                  <lia:startGradient>-1.4000000000000001</lia:startGradient>
                  <lia:horizontalLength uom="m">850.0107381445259</lia:horizontalLength>
                </lia:Alignment2DVertSegment>
              </lia:segments>
              <lia:segments>
                <lia:Alignment2DVertSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:startDistAlong>
                    <gmllr:DistanceExpression gml:id="g20">
                      <gmllr:distanceAlong uom="m">3810</gmllr:distanceAlong>
                    </gmllr:DistanceExpression>
                  </lia:startDistAlong>
                  <lia:startHeight uom="m">416.31</lia:startHeight>
                  <lia:startGradient>-1.4000000000000001</lia:startGradient>
                  <lia:horizontalLength uom="m">90</lia:horizontalLength>
                  <lia:isConvex>false</lia:isConvex>
                  <lia:constant>13846.153846153888</lia:constant>
                </lia:Alignment2DVertSegment>
              </lia:segments>
              <lia:segments>
                <lia:Alignment2DVertSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:startDistAlong>
                    <gmllr:DistanceExpression gml:id="g21">
                      <gmllr:distanceAlong uom="m">3900</gmllr:distanceAlong>
                    </gmllr:DistanceExpression>
                  </lia:startDistAlong>
                  <lia:startHeight uom="m">415.34250000000003</lia:startHeight>
                  <lia:startGradient>-0.750000000000002</lia:startGradient>
                  <lia:horizontalLength uom="m">130</lia:horizontalLength>
                  <lia:isConvex>false</lia:isConvex>
                  <lia:constant>28888.888888888974</lia:constant>
                </lia:Alignment2DVertSegment>
              </lia:segments>
              <lia:segments>
                <lia:Alignment2DVertSegment>
                  <lia:tangentialContinuity>true</lia:tangentialContinuity>
                  <lia:startDistAlong>
                    <gmllr:DistanceExpression gml:id="g22">
                      <gmllr:distanceAlong uom="m">4030</gmllr:distanceAlong>
                    </gmllr:DistanceExpression>
                  </lia:startDistAlong>
                  <lia:startHeight uom="m">414.66</lia:startHeight>
                  <lia:startGradient>-0.30000000000000326</lia:startGradient>
                  <lia:horizontalLength uom="m">570</lia:horizontalLength>
                </lia:Alignment2DVertSegment>
              </lia:segments>
              <lia:measuredAlong xlink:href="#alignment1.plan"/>
            </lia:Alignment2DVertical>
          </lia:vertical>
        </lia:AlignmentCurve>
      </lia:geometry>
    </lia:Alignment>
  </feature>
  <linearElement>
    <LinearElement gml:id="alignment1.line">
      <gmllr:feature xlink:href="#alignment1"/>
      <gmllr:defaultLRM>
        <gmllr:LinearReferencingMethod gml:id="alignment1.distance">
          <gmllr:name>distance</gmllr:name>
          <gmllr:type>absolute</gmllr:type>
          <gmllr:units>m</gmllr:units>
        </gmllr:LinearReferencingMethod>
      </gmllr:defaultLRM>
      <gmllr:measure uom="m">4600</gmllr:measure>
      <gmllr:startValue uom="m" lrm="#chainage">12400</gmllr:startValue>
      <referent>
        <RestartReferent gml:id="g23">
          <gmllr:name/>
          <gmllr:type>referenceMarker</gmllr:type>
          <gmllr:location>
            <gmllr:PositionExpression gml:id="g24">
              <gmllr:linearElement xlink:href="#alignment1.line"/>
              <gmllr:lrm xlink:href="#alignment1.distance"/>
              <gmllr:distanceExpression>
                <gmllr:DistanceExpression gml:id="g25">
                  <gmllr:distanceAlong uom="m">2050</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </gmllr:distanceExpression>
            </gmllr:PositionExpression>
          </gmllr:location>
          <gmllr:ownedBy xlink:href="#alignment1"/>
          <restartValue uom="m" lrm="#chainage">14475</restartValue>
        </RestartReferent>
      </referent>
    </LinearElement>
  </linearElement>
  <feature>
    <lifrw:Railway gml:id="g26">
      <lif:facilityPartID>
        <lif:ID>
          <identifier>railway</identifier>
        </lif:ID>
      </lif:facilityPartID>
      <lif:type xlink:title="Railway"/>
      <lif:status nilReason="unknown"/>
      <lifrw:railwayID>
        <lifrw:ID>
          <identifier>railway</identifier>
        </lifrw:ID>
      </lifrw:railwayID>
      <lifrw:element>
        <lifrw:RailwayElement gml:id="g27">
          <gml:description>Home signal</gml:description>
          <gml:name>S 12</gml:name>
          <spatialRepresentation>
            <SpatialRepresentation>
              <geometry>
                <gml:Point gml:id="g28" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
                  <gml:pos>2642363.707766 1243949.766062 414.3</gml:pos>
                </gml:Point>
              </geometry>
            </SpatialRepresentation>
          </spatialRepresentation>
          <property>
            <Property gml:id="g29">
              <gml:name>kind</gml:name>
              <valueType>string</valueType>
              <value>element</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g30">
              <gml:name>id</gml:name>
              <valueType>string</valueType>
              <value>0000000000000000000S12</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g31">
              <gml:name>class</gml:name>
              <valueType>string</valueType>
              <value>IfcSignal</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g32">
              <gml:name>predefined_type</gml:name>
              <valueType>string</valueType>
              <value>VISUAL</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g33">
              <gml:name>discipline</gml:name>
              <valueType>string</valueType>
              <value>signalling</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g34">
              <gml:name>alignment</gml:name>
              <valueType>string</valueType>
              <value>Track 1</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g35">
              <gml:name>station</gml:name>
              <valueType>double</valueType>
              <value>12650.0</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g36">
              <gml:name>offset</gml:name>
              <valueType>double</valueType>
              <value>-3.2</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g37">
              <gml:name>z_min</gml:name>
              <valueType>double</valueType>
              <value>414.3</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g38">
              <gml:name>z_max</gml:name>
              <valueType>double</valueType>
              <value>414.3</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g39">
              <gml:name>type_name</gml:name>
              <valueType>string</valueType>
              <value>Type A</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g40">
              <gml:name>material</gml:name>
              <valueType>string</valueType>
              <value>Steel</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g41">
              <gml:name>groups</gml:name>
              <valueType>string</valueType>
              <value>Stage 1</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g42">
              <gml:name>classification:Codes</gml:name>
              <valueType>string</valueType>
              <value>28.1</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g43">
              <gml:name>Sig.Count</gml:name>
              <valueType>integer</valueType>
              <value>3</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g44">
              <gml:name>Sig.Height</gml:name>
              <valueType>double</valueType>
              <value>4.75</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g45">
              <gml:name>Sig.Lit</gml:name>
              <valueType>boolean</valueType>
              <value>true</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g46">
              <gml:name>Sig.Note</gml:name>
              <valueType>string</valueType>
              <value>Zürich &lt;&amp;&gt;</value>
            </Property>
          </property>
          <lifrw:railwayElementID>
            <lifrw:ID>
              <identifier>0000000000000000000S12</identifier>
            </lifrw:ID>
          </lifrw:railwayElementID>
          <lifrw:railwayElementType xlink:title="VISUAL"/>
        </lifrw:RailwayElement>
      </lifrw:element>
      <lifrw:element>
        <lifrw:RailwayElement gml:id="g47">
          <gml:name>Base</gml:name>
          <spatialRepresentation>
            <SpatialRepresentation>
              <geometry>
                <gml:Polygon gml:id="g48" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
                  <gml:exterior>
                    <gml:LinearRing>
                      <gml:posList srsDimension="3">2642160 1243810 411 2642162 1243810 411 2642162 1243813 411 2642160 1243813 411 2642160 1243810 411</gml:posList>
                    </gml:LinearRing>
                  </gml:exterior>
                </gml:Polygon>
              </geometry>
            </SpatialRepresentation>
          </spatialRepresentation>
          <property>
            <Property gml:id="g49">
              <gml:name>kind</gml:name>
              <valueType>string</valueType>
              <value>element</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g50">
              <gml:name>id</gml:name>
              <valueType>string</valueType>
              <value>0000000000000000000S13</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g51">
              <gml:name>class</gml:name>
              <valueType>string</valueType>
              <value>IfcFooting</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g52">
              <gml:name>alignment</gml:name>
              <valueType>string</valueType>
              <value>Track 1</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g53">
              <gml:name>station</gml:name>
              <valueType>double</valueType>
              <value>12404.824215</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g54">
              <gml:name>offset</gml:name>
              <valueType>double</valueType>
              <value>-13.037521</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g55">
              <gml:name>z_min</gml:name>
              <valueType>double</valueType>
              <value>411.0</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g56">
              <gml:name>z_max</gml:name>
              <valueType>double</valueType>
              <value>412.5</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g57">
              <gml:name>parent_id</gml:name>
              <valueType>string</valueType>
              <value>0000000000000000000S12</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g58">
              <gml:name>material</gml:name>
              <valueType>string</valueType>
              <value>Concrete</value>
            </Property>
          </property>
          <property>
            <Property gml:id="g59">
              <gml:name>groups</gml:name>
              <valueType>string</valueType>
              <value>Stage 1</value>
            </Property>
          </property>
          <lifrw:railwayElementID>
            <lifrw:ID>
              <identifier>0000000000000000000S13</identifier>
            </lifrw:ID>
          </lifrw:railwayElementID>
          <lifrw:railwayElementType xlink:title="IfcFooting"/>
        </lifrw:RailwayElement>
      </lifrw:element>
      <lifrw:cantSpecification>
        <lifrw:CantSpecification gml:id="g60">
          <lifrw:gauge uom="m">1.435</lifrw:gauge>
          <lifrw:name>Cant</lifrw:name>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g61">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g62">
                  <gmllr:distanceAlong uom="m">0</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0</lifrw:appliedCant>
              <lifrw:cantSide>neither</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g63">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g64">
                  <gmllr:distanceAlong uom="m">320</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0</lifrw:appliedCant>
              <lifrw:cantSide>neither</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g65">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g66">
                  <gmllr:distanceAlong uom="m">440</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0.12</lifrw:appliedCant>
              <lifrw:cantSide>right</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g67">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g68">
                  <gmllr:distanceAlong uom="m">750</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0.12</lifrw:appliedCant>
              <lifrw:cantSide>right</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g69">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g70">
                  <gmllr:distanceAlong uom="m">870</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0</lifrw:appliedCant>
              <lifrw:cantSide>neither</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g71">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g72">
                  <gmllr:distanceAlong uom="m">1130</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0</lifrw:appliedCant>
              <lifrw:cantSide>neither</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g73">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g74">
                  <gmllr:distanceAlong uom="m">1240</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0.1</lifrw:appliedCant>
              <lifrw:cantSide>left</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g75">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g76">
                  <gmllr:distanceAlong uom="m">1660</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0.1</lifrw:appliedCant>
              <lifrw:cantSide>left</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g77">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g78">
                  <gmllr:distanceAlong uom="m">1770</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0</lifrw:appliedCant>
              <lifrw:cantSide>neither</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g79">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g80">
                  <gmllr:distanceAlong uom="m">2310</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0</lifrw:appliedCant>
              <lifrw:cantSide>neither</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g81">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g82">
                  <gmllr:distanceAlong uom="m">2440</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0.08</lifrw:appliedCant>
              <lifrw:cantSide>left</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g83">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g84">
                  <gmllr:distanceAlong uom="m">2720</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0.08</lifrw:appliedCant>
              <lifrw:cantSide>left</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g85">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g86">
                  <gmllr:distanceAlong uom="m">2850</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0</lifrw:appliedCant>
              <lifrw:cantSide>neither</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g87">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g88">
                  <gmllr:distanceAlong uom="m">3030</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0</lifrw:appliedCant>
              <lifrw:cantSide>neither</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g89">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g90">
                  <gmllr:distanceAlong uom="m">3170</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0.135</lifrw:appliedCant>
              <lifrw:cantSide>right</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g91">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g92">
                  <gmllr:distanceAlong uom="m">3410</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0.135</lifrw:appliedCant>
              <lifrw:cantSide>right</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g93">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g94">
                  <gmllr:distanceAlong uom="m">3550</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0</lifrw:appliedCant>
              <lifrw:cantSide>neither</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g95">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g96">
                  <gmllr:distanceAlong uom="m">3760</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0</lifrw:appliedCant>
              <lifrw:cantSide>neither</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g97">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g98">
                  <gmllr:distanceAlong uom="m">3910</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0.11</lifrw:appliedCant>
              <lifrw:cantSide>left</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g99">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g100">
                  <gmllr:distanceAlong uom="m">4100</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0.11</lifrw:appliedCant>
              <lifrw:cantSide>left</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g101">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g102">
                  <gmllr:distanceAlong uom="m">4250</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0</lifrw:appliedCant>
              <lifrw:cantSide>neither</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:cantEvent>
            <lifrw:CantEvent gml:id="g103">
              <lifrw:eventAt>
                <gmllr:DistanceExpression gml:id="g104">
                  <gmllr:distanceAlong uom="m">4600</gmllr:distanceAlong>
                </gmllr:DistanceExpression>
              </lifrw:eventAt>
              <lifrw:appliedCant uom="m">0</lifrw:appliedCant>
              <lifrw:cantSide>neither</lifrw:cantSide>
            </lifrw:CantEvent>
          </lifrw:cantEvent>
          <lifrw:locatedAlong xlink:href="#alignment1.line"/>
        </lifrw:CantSpecification>
      </lifrw:cantSpecification>
    </lifrw:Railway>
  </feature>
  <feature>
    <lilf:LandSurface gml:id="g105">
      <gml:name>Ground</gml:name>
      <property>
        <Property gml:id="g106">
          <gml:name>kind</gml:name>
          <valueType>string</valueType>
          <value>surface</value>
        </Property>
      </property>
      <property>
        <Property gml:id="g107">
          <gml:name>id</gml:name>
          <valueType>string</valueType>
          <value>surface@1</value>
        </Property>
      </property>
      <property>
        <Property gml:id="g108">
          <gml:name>class</gml:name>
          <valueType>string</valueType>
          <value>IfcGeographicElement</value>
        </Property>
      </property>
      <property>
        <Property gml:id="g109">
          <gml:name>predefined_type</gml:name>
          <valueType>string</valueType>
          <value>TERRAIN</value>
        </Property>
      </property>
      <property>
        <Property gml:id="g110">
          <gml:name>z_min</gml:name>
          <valueType>double</valueType>
          <value>409.0</value>
        </Property>
      </property>
      <property>
        <Property gml:id="g111">
          <gml:name>z_max</gml:name>
          <valueType>double</valueType>
          <value>413.0</value>
        </Property>
      </property>
      <lilf:state>existing</lilf:state>
      <lilf:landSurfaceID>
        <lilf:ID>
          <identifier>surface@1</identifier>
        </lilf:ID>
      </lilf:landSurfaceID>
      <lilf:spatialRepresentation>
        <tin:TIN gml:id="g112" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:patches>
            <tin:SimpleTrianglePatch>
              <gml:posList srsDimension="3">2642100 1243800 410 2642200 1243800 411 2642200 1243900 412</gml:posList>
            </tin:SimpleTrianglePatch>
            <tin:SimpleTrianglePatch>
              <gml:posList srsDimension="3">2642100 1243800 410 2642200 1243900 412 2642100 1243900 409</gml:posList>
            </tin:SimpleTrianglePatch>
          </gml:patches>
        </tin:TIN>
      </lilf:spatialRepresentation>
    </lilf:LandSurface>
  </feature>
  <feature>
    <Feature gml:id="g113">
      <spatialRepresentation>
        <SpatialRepresentation>
          <geometry>
            <gml:Polygon gml:id="g114" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
              <gml:exterior>
                <gml:LinearRing>
                  <gml:posList srsDimension="3">2642200 1243800 411 2642250 1243850 413 2642200 1243900 412 2642200 1243800 411</gml:posList>
                </gml:LinearRing>
              </gml:exterior>
            </gml:Polygon>
          </geometry>
        </SpatialRepresentation>
      </spatialRepresentation>
      <property>
        <Property gml:id="g115">
          <gml:name>kind</gml:name>
          <valueType>string</valueType>
          <value>void</value>
        </Property>
      </property>
      <property>
        <Property gml:id="g116">
          <gml:name>id</gml:name>
          <valueType>string</valueType>
          <value>void@1.1</value>
        </Property>
      </property>
      <property>
        <Property gml:id="g117">
          <gml:name>type</gml:name>
          <valueType>string</valueType>
          <value>void</value>
        </Property>
      </property>
      <property>
        <Property gml:id="g118">
          <gml:name>parent_id</gml:name>
          <valueType>string</valueType>
          <value>surface@1</value>
        </Property>
      </property>
    </Feature>
  </feature>
  <feature>
    <Feature gml:id="g119">
      <gml:name>Ditch</gml:name>
      <spatialRepresentation>
        <SpatialRepresentation>
          <geometry>
            <gml:LineString gml:id="g120" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
              <gml:posList srsDimension="3">2642100 1243800 410 2642200 1243900 412</gml:posList>
            </gml:LineString>
          </geometry>
        </SpatialRepresentation>
      </spatialRepresentation>
      <property>
        <Property gml:id="g121">
          <gml:name>kind</gml:name>
          <valueType>string</valueType>
          <value>breakline</value>
        </Property>
      </property>
      <property>
        <Property gml:id="g122">
          <gml:name>id</gml:name>
          <valueType>string</valueType>
          <value>breakline@1.2</value>
        </Property>
      </property>
      <property>
        <Property gml:id="g123">
          <gml:name>type</gml:name>
          <valueType>string</valueType>
          <value>break</value>
        </Property>
      </property>
      <property>
        <Property gml:id="g124">
          <gml:name>parent_id</gml:name>
          <valueType>string</valueType>
          <value>surface@1</value>
        </Property>
      </property>
    </Feature>
  </feature>
  <feature>
    <Feature gml:id="g125">
      <gml:name>Stage 1</gml:name>
      <property>
        <Property gml:id="g126">
          <gml:name>kind</gml:name>
          <valueType>string</valueType>
          <value>group</value>
        </Property>
      </property>
      <property>
        <Property gml:id="g127">
          <gml:name>id</gml:name>
          <valueType>string</valueType>
          <value>group@1</value>
        </Property>
      </property>
    </Feature>
  </feature>
</LandInfraDataset>
