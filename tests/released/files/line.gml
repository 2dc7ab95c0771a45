<?xml version="1.0" encoding="UTF-8"?>
<ch:FeatureCollection xmlns:ch="urn:chainage:features:1" xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="urn:chainage:features:1 line.xsd" gml:id="collection">
  <gml:boundedBy>
    <gml:Envelope srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="2">
      <gml:lowerCorner>2642100 1243800</gml:lowerCorner>
      <gml:upperCorner>2645840.307972 1246379.69184</gml:upperCorner>
    </gml:Envelope>
  </gml:boundedBy>
  <ch:featureMember>
    <ch:alignment gml:id="g1">
      <ch:geometry>
        <gml:LineString gml:id="g2" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2642150 1243820 412.3 2642421.375391 1243989.574165 414.86 2642446.79471 1244005.50705 415.1 2642472.080227 1244021.651114 415.34 2642497.092888 1244038.21415 415.58 2642521.683274 1244055.396963 415.82 2642548.344627 1244075.400871 416.08667 2642574.24698 1244096.378292 416.35333 2642599.354806 1244118.300454 416.62 2642623.633666 1244141.137289 416.88667 2642647.050261 1244164.857474 417.15333 2642669.572473 1244189.428475 417.42 2642693.277062 1244217.399013 417.75255 2642715.822756 1244246.311816 418.16352 2642737.172138 1244276.118901 418.65292 2642742.783645 1244284.395981 418.8 2642762.690624 1244315.186367 419.35 2642781.825415 1244346.463593 419.9 2642800.569619 1244377.976997 420.45 2642933.01939 1244601.711344 424.35 2642951.72351 1244633.248612 424.9 2642970.718619 1244664.610988 425.45 2642990.462638 1244695.506196 426 2643012.554598 1244727.643184 426.585 2643035.771838 1244758.976879 427.17 2643060.085177 1244789.467898 427.755 2643085.464055 1244819.077917 428.34 2643111.876573 1244847.76972 428.925 2643139.289534 1244875.507244 429.51 2643167.668483 1244902.255626 430.095 2643196.97775 1244927.981246 430.68 2643227.180497 1244952.65177 431.265 2643258.238762 1244976.23619 431.85 2643282.68741 1244993.620316 432.26438 2643313.182566 1245013.976777 432.67407 2643344.159739 1245033.5938 432.97734 2643375.317575 1245052.92338 433.17417 2643460.335801 1245105.572229 433.17 2643613.368607 1245200.340158 432.45 2643834.415993 1245337.227165 431.41 2643871.27276 1245360.016536 431.23667 2643908.319736 1245382.494551 431.06333 2643945.862859 1245404.131657 430.89 2643987.006366 1245426.149557 430.70333 2644028.860813 1245446.78403 430.51667 2644071.379697 1245466.012151 430.33 2644114.51578 1245483.812557 430.14333 2644158.221138 1245500.165471 429.95667 2644202.447214 1245515.052725 429.77 2644240.728126 1245526.655287 429.60999 2644279.253463 1245537.421268 429.44999 2644317.880784 1245547.816955 429.28998 2644327.535358 1245550.401998 429.24584 2644433.782279 1245578.848959 428.21015 2644501.410929 1245596.956116 427.23 2644535.215934 1245606.023711 426.74 2644568.962175 1245615.306742 426.25 2644602.496155 1245625.325351 425.76 2644635.631315 1245636.589458 425.27 2644667.587723 1245649.003896 424.79 2644698.982904 1245662.776075 424.31 2644729.759201 1245677.880705 423.83 2644759.860096 1245694.290045 423.35 2644789.230309 1245711.973961 422.87 2644817.815903 1245730.899977 422.39 2644845.564382 1245751.033337 421.91 2644872.984654 1245772.780696 421.42 2644899.574159 1245795.53808 420.93 2644925.66041 1245818.872409 420.44 2644951.597426 1245842.372853 419.95 2645107.155266 1245983.446446 417.01 2645125.674679 1246000.240234 416.66 2645144.211283 1246017.015037 416.31 2645166.579974 1246037.005841 415.9225 2645189.282328 1246056.616178 415.6 2645212.489454 1246075.625815 415.3425 2645220.348664 1246081.809018 415.26923 2645244.29173 1246099.882814 415.07019 2645268.766154 1246117.230293 414.90231 2645293.749913 1246133.835844 414.76558 2645319.220521 1246149.684523 414.66 2645349.520951 1246167.199056 414.555 2645380.415708 1246183.642564 414.45 2645414.130838 1246200.05541 414.3375 2645448.36942 1246215.348578 414.225 2645482.889647 1246229.99752 414.1125 2645517.476137 1246244.489747 414 2645840.307972 1246379.69184 412.95</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>alignment</ch:kind>
      <ch:id>track-1</ch:id>
      <ch:name>Track 1</ch:name>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:station>12400.0</ch:station>
      <ch:end_station>17025.0</ch:end_station>
      <ch:length>4600.0</ch:length>
      <ch:design_version>1</ch:design_version>
      <ch:design_crs>EPSG:2056+5728</ch:design_crs>
      <ch:length_unit>m</ch:length_unit>
      <ch:tolerance>0.25</ch:tolerance>
      <ch:segment_count>21</ch:segment_count>
      <ch:vertical_count>10</ch:vertical_count>
      <ch:cant_count>21</ch:cant_count>
      <ch:referent_count>2</ch:referent_count>
      <ch:speed_count>1</ch:speed_count>
      <ch:project_x003A_name>Hill line</ch:project_x003A_name>
      <ch:project_x003A_description>An imaginary single-track railway</ch:project_x003A_description>
    </ch:alignment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g3">
      <ch:geometry>
        <gml:LineString gml:id="g4" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2642150 1243820 412.3 2642421.375391 1243989.574165 414.86</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.1</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>1</ch:index>
      <ch:distance>0.0</ch:distance>
      <ch:station>12400.0</ch:station>
      <ch:end_station>12720.0</ch:end_station>
      <ch:length>320.0</ch:length>
      <ch:type>line</ch:type>
      <ch:start_x>2642150.0</ch:start_x>
      <ch:start_y>1243820.0</ch:start_y>
      <ch:direction>0.558505361438094</ch:direction>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g5">
      <ch:geometry>
        <gml:LineString gml:id="g6" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2642421.375391 1243989.574165 414.86 2642446.79471 1244005.50705 415.1 2642472.080227 1244021.651114 415.34 2642497.092888 1244038.21415 415.58 2642521.683274 1244055.396963 415.82</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.2</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>2</ch:index>
      <ch:distance>320.0</ch:distance>
      <ch:station>12720.0</ch:station>
      <ch:end_station>12840.0</ch:end_station>
      <ch:length>120.0</ch:length>
      <ch:type>clothoid</ch:type>
      <ch:start_x>2642421.375391</ch:start_x>
      <ch:start_y>1243989.574165</ch:start_y>
      <ch:direction>0.5585053511874221</ch:direction>
      <ch:end_radius>900.0</ch:end_radius>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g7">
      <ch:geometry>
        <gml:LineString gml:id="g8" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2642521.683273 1244055.396963 415.82 2642548.344627 1244075.400871 416.08667 2642574.24698 1244096.378292 416.35333 2642599.354806 1244118.300454 416.62 2642623.633666 1244141.137289 416.88667 2642647.050261 1244164.857474 417.15333 2642669.572473 1244189.428475 417.42 2642693.277062 1244217.399013 417.75255 2642715.822756 1244246.311816 418.16352 2642737.172138 1244276.118901 418.65292</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.3</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>3</ch:index>
      <ch:distance>440.0</ch:distance>
      <ch:station>12840.0</ch:station>
      <ch:end_station>13150.0</ch:end_station>
      <ch:length>310.0</ch:length>
      <ch:type>arc</ch:type>
      <ch:start_x>2642521.683273</ch:start_x>
      <ch:start_y>1244055.396963</ch:start_y>
      <ch:direction>0.6251720269758508</ch:direction>
      <ch:end_radius>900.0</ch:end_radius>
      <ch:start_radius>900.0</ch:start_radius>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g9">
      <ch:geometry>
        <gml:LineString gml:id="g10" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2642737.172138 1244276.118902 418.65292 2642742.783645 1244284.395981 418.8 2642762.690624 1244315.186367 419.35 2642781.825415 1244346.463593 419.9 2642800.569619 1244377.976997 420.45</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.4</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>4</ch:index>
      <ch:distance>750.0</ch:distance>
      <ch:station>13150.0</ch:station>
      <ch:end_station>13270.0</ch:end_station>
      <ch:length>120.0</ch:length>
      <ch:type>clothoid</ch:type>
      <ch:start_x>2642737.172138</ch:start_x>
      <ch:start_y>1244276.118902</ch:start_y>
      <ch:direction>0.9696164787456953</ch:direction>
      <ch:start_radius>900.0</ch:start_radius>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g11">
      <ch:geometry>
        <gml:LineString gml:id="g12" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2642800.56962 1244377.976996 420.45 2642933.01939 1244601.711344 424.35</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.5</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>5</ch:index>
      <ch:distance>870.0</ch:distance>
      <ch:station>13270.0</ch:station>
      <ch:end_station>13530.0</ch:end_station>
      <ch:length>260.0</ch:length>
      <ch:type>line</ch:type>
      <ch:start_x>2642800.56962</ch:start_x>
      <ch:start_y>1244377.976996</ch:start_y>
      <ch:direction>1.0362831362551952</ch:direction>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g13">
      <ch:geometry>
        <gml:LineString gml:id="g14" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2642933.01939 1244601.711344 424.35 2642951.72351 1244633.248612 424.9 2642970.718619 1244664.610988 425.45 2642990.462638 1244695.506196 426</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.6</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>6</ch:index>
      <ch:distance>1130.0</ch:distance>
      <ch:station>13530.0</ch:station>
      <ch:end_station>13640.0</ch:end_station>
      <ch:length>110.0</ch:length>
      <ch:type>bloss</ch:type>
      <ch:start_x>2642933.01939</ch:start_x>
      <ch:start_y>1244601.711344</ch:start_y>
      <ch:direction>1.036283144385225</ch:direction>
      <ch:end_radius>-1100.0</ch:end_radius>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g15">
      <ch:geometry>
        <gml:LineString gml:id="g16" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2642990.462638 1244695.506196 426 2643012.554598 1244727.643184 426.585 2643035.771838 1244758.976879 427.17 2643060.085177 1244789.467898 427.755 2643085.464055 1244819.077917 428.34 2643111.876573 1244847.76972 428.925 2643139.289534 1244875.507244 429.51 2643167.668483 1244902.255626 430.095 2643196.97775 1244927.981246 430.68 2643227.180497 1244952.65177 431.265 2643258.238762 1244976.23619 431.85 2643282.68741 1244993.620316 432.26438</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.7</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>7</ch:index>
      <ch:distance>1240.0</ch:distance>
      <ch:station>13640.0</ch:station>
      <ch:end_station>14060.0</ch:end_station>
      <ch:length>420.0</ch:length>
      <ch:type>arc</ch:type>
      <ch:start_x>2642990.462638</ch:start_x>
      <ch:start_y>1244695.506196</ch:start_y>
      <ch:direction>0.9862831379737829</ch:direction>
      <ch:end_radius>-1100.0</ch:end_radius>
      <ch:start_radius>-1100.0</ch:start_radius>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g17">
      <ch:geometry>
        <gml:LineString gml:id="g18" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2643282.68741 1244993.620315 432.26438 2643313.182566 1245013.976777 432.67407 2643344.159739 1245033.5938 432.97734 2643375.317575 1245052.92338 433.17417</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.8</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>8</ch:index>
      <ch:distance>1660.0</ch:distance>
      <ch:station>14060.0</ch:station>
      <ch:end_station>14170.0</ch:end_station>
      <ch:length>110.0</ch:length>
      <ch:type>bloss</ch:type>
      <ch:start_x>2643282.68741</ch:start_x>
      <ch:start_y>1244993.620315</ch:start_y>
      <ch:direction>0.6044649599968799</ch:direction>
      <ch:start_radius>-1100.0</ch:start_radius>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g19">
      <ch:geometry>
        <gml:LineString gml:id="g20" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2643375.317575 1245052.92338 433.17417 2643460.335801 1245105.572229 433.17 2643613.368607 1245200.340158 432.45 2643834.415993 1245337.227165 431.41</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.9</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>9</ch:index>
      <ch:distance>1770.0</ch:distance>
      <ch:station>14170.0</ch:station>
      <ch:end_station>14735.0</ch:end_station>
      <ch:length>540.0</ch:length>
      <ch:type>line</ch:type>
      <ch:start_x>2643375.317575</ch:start_x>
      <ch:start_y>1245052.92338</ch:start_y>
      <ch:direction>0.5544649565352042</ch:direction>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g21">
      <ch:geometry>
        <gml:LineString gml:id="g22" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2643834.415993 1245337.227165 431.41 2643871.27276 1245360.016536 431.23667 2643908.319736 1245382.494551 431.06333 2643945.862859 1245404.131657 430.89</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.10</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>10</ch:index>
      <ch:distance>2310.0</ch:distance>
      <ch:station>14735.0</ch:station>
      <ch:end_station>14865.0</ch:end_station>
      <ch:length>130.0</ch:length>
      <ch:type>cosine</ch:type>
      <ch:start_x>2643834.415993</ch:start_x>
      <ch:start_y>1245337.227165</ch:start_y>
      <ch:direction>0.5544649576496304</ch:direction>
      <ch:end_radius>-1400.0</ch:end_radius>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g23">
      <ch:geometry>
        <gml:LineString gml:id="g24" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2643945.862859 1245404.131657 430.89 2643987.006366 1245426.149557 430.70333 2644028.860813 1245446.78403 430.51667 2644071.379697 1245466.012151 430.33 2644114.51578 1245483.812557 430.14333 2644158.221138 1245500.165471 429.95667 2644202.447214 1245515.052725 429.77</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.11</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>11</ch:index>
      <ch:distance>2440.0</ch:distance>
      <ch:station>14865.0</ch:station>
      <ch:end_station>15145.0</ch:end_station>
      <ch:length>280.0</ch:length>
      <ch:type>arc</ch:type>
      <ch:start_x>2643945.862859</ch:start_x>
      <ch:start_y>1245404.131657</ch:start_y>
      <ch:direction>0.5080363853046275</ch:direction>
      <ch:end_radius>-1400.0</ch:end_radius>
      <ch:start_radius>-1400.0</ch:start_radius>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g25">
      <ch:geometry>
        <gml:LineString gml:id="g26" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2644202.447214 1245515.052725 429.77 2644240.728126 1245526.655287 429.60999 2644279.253463 1245537.421268 429.44999 2644317.880784 1245547.816955 429.28998 2644327.535358 1245550.401998 429.24584</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.12</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>12</ch:index>
      <ch:distance>2720.0</ch:distance>
      <ch:station>15145.0</ch:station>
      <ch:end_station>15275.0</ch:end_station>
      <ch:length>130.0</ch:length>
      <ch:type>cosine</ch:type>
      <ch:start_x>2644202.447214</ch:start_x>
      <ch:start_y>1245515.052725</ch:start_y>
      <ch:direction>0.30803639019241197</ch:direction>
      <ch:start_radius>-1400.0</ch:start_radius>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g27">
      <ch:geometry>
        <gml:LineString gml:id="g28" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2644327.535359 1245550.401997 429.24584 2644433.782279 1245578.848959 428.21015 2644501.410929 1245596.956116 427.23</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.13</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>13</ch:index>
      <ch:distance>2850.0</ch:distance>
      <ch:station>15275.0</ch:station>
      <ch:end_station>15455.0</ch:end_station>
      <ch:length>180.0</ch:length>
      <ch:type>line</ch:type>
      <ch:start_x>2644327.535359</ch:start_x>
      <ch:start_y>1245550.401997</ch:start_y>
      <ch:direction>0.2616078148426049</ch:direction>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g29">
      <ch:geometry>
        <gml:LineString gml:id="g30" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2644501.410929 1245596.956116 427.23 2644535.215934 1245606.023711 426.74 2644568.962175 1245615.306742 426.25 2644602.496155 1245625.325351 425.76 2644635.631315 1245636.589458 425.27</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.14</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>14</ch:index>
      <ch:distance>3030.0</ch:distance>
      <ch:station>15455.0</ch:station>
      <ch:end_station>15595.0</ch:end_station>
      <ch:length>140.0</ch:length>
      <ch:type>helmert</ch:type>
      <ch:start_x>2644501.410929</ch:start_x>
      <ch:start_y>1245596.956116</ch:start_y>
      <ch:direction>0.26160781191644944</ch:direction>
      <ch:end_radius>800.0</ch:end_radius>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g31">
      <ch:geometry>
        <gml:LineString gml:id="g32" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2644635.631315 1245636.589459 425.27 2644667.587723 1245649.003896 424.79 2644698.982904 1245662.776075 424.31 2644729.759201 1245677.880705 423.83 2644759.860096 1245694.290045 423.35 2644789.230309 1245711.973961 422.87 2644817.815903 1245730.899977 422.39 2644845.564382 1245751.033337 421.91</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.15</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>15</ch:index>
      <ch:distance>3170.0</ch:distance>
      <ch:station>15595.0</ch:station>
      <ch:end_station>15835.0</ch:end_station>
      <ch:length>240.0</ch:length>
      <ch:type>arc</ch:type>
      <ch:start_x>2644635.631315</ch:start_x>
      <ch:start_y>1245636.589459</ch:start_y>
      <ch:direction>0.34910781433977367</ch:direction>
      <ch:end_radius>800.0</ch:end_radius>
      <ch:start_radius>800.0</ch:start_radius>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g33">
      <ch:geometry>
        <gml:LineString gml:id="g34" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2644845.564382 1245751.033336 421.91 2644872.984654 1245772.780696 421.42 2644899.574159 1245795.53808 420.93 2644925.66041 1245818.872409 420.44 2644951.597426 1245842.372853 419.95</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.16</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>16</ch:index>
      <ch:distance>3410.0</ch:distance>
      <ch:station>15835.0</ch:station>
      <ch:end_station>15975.0</ch:end_station>
      <ch:length>140.0</ch:length>
      <ch:type>helmert</ch:type>
      <ch:start_x>2644845.564382</ch:start_x>
      <ch:start_y>1245751.033336</ch:start_y>
      <ch:direction>0.6491078202474497</ch:direction>
      <ch:start_radius>800.0</ch:start_radius>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g35">
      <ch:geometry>
        <gml:LineString gml:id="g36" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2644951.597427 1245842.372853 419.95 2645107.155266 1245983.446446 417.01</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.17</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>17</ch:index>
      <ch:distance>3550.0</ch:distance>
      <ch:station>15975.0</ch:station>
      <ch:end_station>16185.0</ch:end_station>
      <ch:length>210.0</ch:length>
      <ch:type>line</ch:type>
      <ch:start_x>2644951.597427</ch:start_x>
      <ch:start_y>1245842.372853</ch:start_y>
      <ch:direction>0.7366078149230486</ch:direction>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g37">
      <ch:geometry>
        <gml:LineString gml:id="g38" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2645107.155266 1245983.446446 417.01 2645125.674679 1246000.240234 416.66 2645144.211283 1246017.015037 416.31 2645166.579974 1246037.005841 415.9225 2645189.282328 1246056.616178 415.6 2645212.489454 1246075.625815 415.3425 2645220.348664 1246081.809018 415.26923</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.18</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>18</ch:index>
      <ch:distance>3760.0</ch:distance>
      <ch:station>16185.0</ch:station>
      <ch:end_station>16335.0</ch:end_station>
      <ch:length>150.0</ch:length>
      <ch:type>sine</ch:type>
      <ch:start_x>2645107.155266</ch:start_x>
      <ch:start_y>1245983.446446</ch:start_y>
      <ch:direction>0.7366078121840126</ch:direction>
      <ch:end_radius>-1000.0</ch:end_radius>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g39">
      <ch:geometry>
        <gml:LineString gml:id="g40" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2645220.348664 1246081.809018 415.26923 2645244.29173 1246099.882814 415.07019 2645268.766154 1246117.230293 414.90231 2645293.749913 1246133.835844 414.76558 2645319.220521 1246149.684523 414.66 2645349.520951 1246167.199056 414.555 2645380.415708 1246183.642564 414.45</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.19</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>19</ch:index>
      <ch:distance>3910.0</ch:distance>
      <ch:station>16335.0</ch:station>
      <ch:end_station>16525.0</ch:end_station>
      <ch:length>190.0</ch:length>
      <ch:type>arc</ch:type>
      <ch:start_x>2645220.348664</ch:start_x>
      <ch:start_y>1246081.809018</ch:start_y>
      <ch:direction>0.6616078135713699</ch:direction>
      <ch:end_radius>-1000.0</ch:end_radius>
      <ch:start_radius>-1000.0</ch:start_radius>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g41">
      <ch:geometry>
        <gml:LineString gml:id="g42" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2645380.415708 1246183.642564 414.45 2645414.130838 1246200.05541 414.3375 2645448.36942 1246215.348578 414.225 2645482.889647 1246229.99752 414.1125 2645517.476137 1246244.489747 414</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.20</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>20</ch:index>
      <ch:distance>4100.0</ch:distance>
      <ch:station>16525.0</ch:station>
      <ch:end_station>16675.0</ch:end_station>
      <ch:length>150.0</ch:length>
      <ch:type>sine</ch:type>
      <ch:start_x>2645380.415708</ch:start_x>
      <ch:start_y>1246183.642564</ch:start_y>
      <ch:direction>0.47160782277753827</ch:direction>
      <ch:start_radius>-1000.0</ch:start_radius>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g43">
      <ch:geometry>
        <gml:LineString gml:id="g44" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2645517.476137 1246244.489746 414 2645840.307972 1246379.69184 412.95</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.21</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>21</ch:index>
      <ch:distance>4250.0</ch:distance>
      <ch:station>16675.0</ch:station>
      <ch:end_station>17025.0</ch:end_station>
      <ch:length>350.0</ch:length>
      <ch:type>line</ch:type>
      <ch:start_x>2645517.476137</ch:start_x>
      <ch:start_y>1246244.489746</ch:start_y>
      <ch:direction>0.3966078136670916</ch:direction>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:vertical gml:id="g45">
      <ch:geometry>
        <gml:LineString gml:id="g46" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2642150 1243820 412.3 2642421.375391 1243989.574165 414.86 2642446.79471 1244005.50705 415.1 2642472.080227 1244021.651114 415.34 2642497.092888 1244038.21415 415.58 2642521.683274 1244055.396963 415.82 2642548.344627 1244075.400871 416.08667 2642574.24698 1244096.378292 416.35333 2642599.354806 1244118.300454 416.62 2642623.633666 1244141.137289 416.88667 2642647.050261 1244164.857474 417.15333 2642669.572473 1244189.428475 417.42</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>vertical</ch:kind>
      <ch:id>vertical@1.1</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>1</ch:index>
      <ch:distance>0.0</ch:distance>
      <ch:station>12400.0</ch:station>
      <ch:end_station>13040.0</ch:end_station>
      <ch:length>640.0</ch:length>
      <ch:type>gradient</ch:type>
      <ch:profile_no>1</ch:profile_no>
      <ch:height>412.3</ch:height>
      <ch:start_gradient>0.007999999999999952</ch:start_gradient>
      <ch:end_gradient>0.007999999999999952</ch:end_gradient>
      <ch:profile_x003A_name>Top of low rail</ch:profile_x003A_name>
    </ch:vertical>
  </ch:featureMember>
  <ch:featureMember>
    <ch:vertical gml:id="g47">
      <ch:geometry>
        <gml:LineString gml:id="g48" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2642669.572473 1244189.428475 417.42 2642693.277062 1244217.399013 417.75255 2642715.822756 1244246.311816 418.16352 2642737.172138 1244276.118901 418.65292 2642742.783645 1244284.395981 418.8</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>vertical</ch:kind>
      <ch:id>vertical@1.2</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>2</ch:index>
      <ch:distance>640.0</ch:distance>
      <ch:station>13040.0</ch:station>
      <ch:end_station>13160.0</ch:end_station>
      <ch:length>120.0</ch:length>
      <ch:type>parabola</ch:type>
      <ch:profile_no>1</ch:profile_no>
      <ch:height>417.41999999999996</ch:height>
      <ch:start_gradient>0.007999999999999952</ch:start_gradient>
      <ch:end_gradient>0.015</ch:end_gradient>
      <ch:radius>17142.857143</ch:radius>
    </ch:vertical>
  </ch:featureMember>
  <ch:featureMember>
    <ch:vertical gml:id="g49">
      <ch:geometry>
        <gml:LineString gml:id="g50" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2642742.783645 1244284.395981 418.8 2642762.690624 1244315.186367 419.35 2642781.825415 1244346.463593 419.9 2642800.569619 1244377.976997 420.45 2642933.01939 1244601.711344 424.35 2642951.72351 1244633.248612 424.9 2642970.718619 1244664.610988 425.45 2642990.462638 1244695.506196 426 2643012.554598 1244727.643184 426.585 2643035.771838 1244758.976879 427.17 2643060.085177 1244789.467898 427.755 2643085.464055 1244819.077917 428.34 2643111.876573 1244847.76972 428.925 2643139.289534 1244875.507244 429.51 2643167.668483 1244902.255626 430.095 2643196.97775 1244927.981246 430.68 2643227.180497 1244952.65177 431.265 2643258.238762 1244976.23619 431.85</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>vertical</ch:kind>
      <ch:id>vertical@1.3</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>3</ch:index>
      <ch:distance>760.0</ch:distance>
      <ch:station>13160.0</ch:station>
      <ch:end_station>14030.0</ch:end_station>
      <ch:length>870.0</ch:length>
      <ch:type>gradient</ch:type>
      <ch:profile_no>1</ch:profile_no>
      <ch:height>418.79999999999995</ch:height>
      <ch:start_gradient>0.015</ch:start_gradient>
      <ch:end_gradient>0.015</ch:end_gradient>
    </ch:vertical>
  </ch:featureMember>
  <ch:featureMember>
    <ch:vertical gml:id="g51">
      <ch:geometry>
        <gml:LineString gml:id="g52" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2643258.238762 1244976.23619 431.85 2643282.68741 1244993.620316 432.26438 2643313.182566 1245013.976777 432.67407 2643344.159739 1245033.5938 432.97734 2643375.317575 1245052.92338 433.17417 2643460.335801 1245105.572229 433.17</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>vertical</ch:kind>
      <ch:id>vertical@1.4</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>4</ch:index>
      <ch:distance>1630.0</ch:distance>
      <ch:station>14030.0</ch:station>
      <ch:end_station>14270.0</ch:end_station>
      <ch:length>240.0</ch:length>
      <ch:type>parabola</ch:type>
      <ch:profile_no>1</ch:profile_no>
      <ch:height>431.84999999999997</ch:height>
      <ch:start_gradient>0.015</ch:start_gradient>
      <ch:end_gradient>-0.003999999999999971</ch:end_gradient>
      <ch:radius>-12631.578947</ch:radius>
    </ch:vertical>
  </ch:featureMember>
  <ch:featureMember>
    <ch:vertical gml:id="g53">
      <ch:geometry>
        <gml:LineString gml:id="g54" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2643460.335801 1245105.572229 433.17 2643613.368607 1245200.340158 432.45 2643834.415993 1245337.227165 431.41 2643871.27276 1245360.016536 431.23667 2643908.319736 1245382.494551 431.06333 2643945.862859 1245404.131657 430.89 2643987.006366 1245426.149557 430.70333 2644028.860813 1245446.78403 430.51667 2644071.379697 1245466.012151 430.33 2644114.51578 1245483.812557 430.14333 2644158.221138 1245500.165471 429.95667 2644202.447214 1245515.052725 429.77 2644240.728126 1245526.655287 429.60999 2644279.253463 1245537.421268 429.44999 2644317.880784 1245547.816955 429.28998</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>vertical</ch:kind>
      <ch:id>vertical@1.5</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>5</ch:index>
      <ch:distance>1870.0</ch:distance>
      <ch:station>14270.0</ch:station>
      <ch:end_station>15265.00533944</ch:end_station>
      <ch:length>970.0053394402689</ch:length>
      <ch:type>gradient</ch:type>
      <ch:profile_no>1</ch:profile_no>
      <ch:height>433.16999999999996</ch:height>
      <ch:start_gradient>-0.003999999999999971</ch:start_gradient>
      <ch:end_gradient>-0.003999999999999971</ch:end_gradient>
    </ch:vertical>
  </ch:featureMember>
  <ch:featureMember>
    <ch:vertical gml:id="g55">
      <ch:geometry>
        <gml:LineString gml:id="g56" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2644317.880784 1245547.816955 429.28998 2644327.535358 1245550.401998 429.24584 2644433.782279 1245578.848959 428.21015</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>vertical</ch:kind>
      <ch:id>vertical@1.6</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>6</ch:index>
      <ch:distance>2840.005339440269</ch:distance>
      <ch:station>15265.00533944</ch:station>
      <ch:end_station>15384.989261855</ch:end_station>
      <ch:length>119.98392241520516</ch:length>
      <ch:type>circle</ch:type>
      <ch:profile_no>1</ch:profile_no>
      <ch:height>429.2899786422389</ch:height>
      <ch:start_gradient>-0.003999999999999971</ch:start_gradient>
      <ch:end_gradient>-0.014</ch:end_gradient>
      <ch:radius>-12000.0</ch:radius>
    </ch:vertical>
  </ch:featureMember>
  <ch:featureMember>
    <ch:vertical gml:id="g57">
      <ch:geometry>
        <gml:LineString gml:id="g58" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2644433.782279 1245578.848959 428.21015 2644501.410929 1245596.956116 427.23 2644535.215934 1245606.023711 426.74 2644568.962175 1245615.306742 426.25 2644602.496155 1245625.325351 425.76 2644635.631315 1245636.589458 425.27 2644667.587723 1245649.003896 424.79 2644698.982904 1245662.776075 424.31 2644729.759201 1245677.880705 423.83 2644759.860096 1245694.290045 423.35 2644789.230309 1245711.973961 422.87 2644817.815903 1245730.899977 422.39 2644845.564382 1245751.033337 421.91 2644872.984654 1245772.780696 421.42 2644899.574159 1245795.53808 420.93 2644925.66041 1245818.872409 420.44 2644951.597426 1245842.372853 419.95 2645107.155266 1245983.446446 417.01 2645125.674679 1246000.240234 416.66 2645144.211283 1246017.015037 416.31</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>vertical</ch:kind>
      <ch:id>vertical@1.7</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>7</ch:index>
      <ch:distance>2959.989261855474</ch:distance>
      <ch:station>15384.989261855</ch:station>
      <ch:end_station>16235.0</ch:end_station>
      <ch:length>850.0107381445259</ch:length>
      <ch:type>gradient</ch:type>
      <ch:profile_no>1</ch:profile_no>
      <ch:height>428.21015033402335</ch:height>
      <ch:start_gradient>-0.014</ch:start_gradient>
      <ch:end_gradient>-0.014</ch:end_gradient>
    </ch:vertical>
  </ch:featureMember>
  <ch:featureMember>
    <ch:vertical gml:id="g59">
      <ch:geometry>
        <gml:LineString gml:id="g60" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2645144.211283 1246017.015037 416.31 2645166.579974 1246037.005841 415.9225 2645189.282328 1246056.616178 415.6 2645212.489454 1246075.625815 415.3425</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>vertical</ch:kind>
      <ch:id>vertical@1.8</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>8</ch:index>
      <ch:distance>3810.0</ch:distance>
      <ch:station>16235.0</ch:station>
      <ch:end_station>16325.0</ch:end_station>
      <ch:length>90.0</ch:length>
      <ch:type>parabola</ch:type>
      <ch:profile_no>1</ch:profile_no>
      <ch:height>416.31</ch:height>
      <ch:start_gradient>-0.014</ch:start_gradient>
      <ch:end_gradient>-0.00750000000000002</ch:end_gradient>
      <ch:radius>13846.153846</ch:radius>
    </ch:vertical>
  </ch:featureMember>
  <ch:featureMember>
    <ch:vertical gml:id="g61">
      <ch:geometry>
        <gml:LineString gml:id="g62" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2645212.489454 1246075.625815 415.3425 2645220.348664 1246081.809018 415.26923 2645244.29173 1246099.882814 415.07019 2645268.766154 1246117.230293 414.90231 2645293.749913 1246133.835844 414.76558 2645319.220521 1246149.684523 414.66</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>vertical</ch:kind>
      <ch:id>vertical@1.9</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>9</ch:index>
      <ch:distance>3900.0</ch:distance>
      <ch:station>16325.0</ch:station>
      <ch:end_station>16455.0</ch:end_station>
      <ch:length>130.0</ch:length>
      <ch:type>parabola</ch:type>
      <ch:profile_no>1</ch:profile_no>
      <ch:height>415.34250000000003</ch:height>
      <ch:start_gradient>-0.00750000000000002</ch:start_gradient>
      <ch:end_gradient>-0.0030000000000000326</ch:end_gradient>
      <ch:radius>28888.888889</ch:radius>
    </ch:vertical>
  </ch:featureMember>
  <ch:featureMember>
    <ch:vertical gml:id="g63">
      <ch:geometry>
        <gml:LineString gml:id="g64" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2645319.220521 1246149.684523 414.66 2645349.520951 1246167.199056 414.555 2645380.415708 1246183.642564 414.45 2645414.130838 1246200.05541 414.3375 2645448.36942 1246215.348578 414.225 2645482.889647 1246229.99752 414.1125 2645517.476137 1246244.489747 414 2645840.307972 1246379.69184 412.95</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>vertical</ch:kind>
      <ch:id>vertical@1.10</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>10</ch:index>
      <ch:distance>4030.0</ch:distance>
      <ch:station>16455.0</ch:station>
      <ch:end_station>17025.0</ch:end_station>
      <ch:length>570.0</ch:length>
      <ch:type>gradient</ch:type>
      <ch:profile_no>1</ch:profile_no>
      <ch:height>414.66</ch:height>
      <ch:start_gradient>-0.0030000000000000326</ch:start_gradient>
      <ch:end_gradient>-0.0030000000000000326</ch:end_gradient>
    </ch:vertical>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g65">
      <ch:geometry>
        <gml:LineString gml:id="g66" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2642150 1243820 412.3 2642421.375391 1243989.574165 414.86</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.1</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>1</ch:index>
      <ch:distance>0.0</ch:distance>
      <ch:station>12400.0</ch:station>
      <ch:end_station>12720.0</ch:end_station>
      <ch:length>320.0</ch:length>
      <ch:type>constant</ch:type>
      <ch:start_left>0.0</ch:start_left>
      <ch:start_right>0.0</ch:start_right>
      <ch:end_left>0.0</ch:end_left>
      <ch:end_right>0.0</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
      <ch:cant_x003A_name>Cant</ch:cant_x003A_name>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g67">
      <ch:geometry>
        <gml:LineString gml:id="g68" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2642421.375391 1243989.574165 414.86 2642446.79471 1244005.50705 415.1 2642472.080227 1244021.651114 415.34 2642497.092888 1244038.21415 415.58 2642521.683274 1244055.396963 415.82</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.2</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>2</ch:index>
      <ch:distance>320.0</ch:distance>
      <ch:station>12720.0</ch:station>
      <ch:end_station>12840.0</ch:end_station>
      <ch:length>120.0</ch:length>
      <ch:type>linear</ch:type>
      <ch:start_left>0.0</ch:start_left>
      <ch:start_right>0.0</ch:start_right>
      <ch:end_left>0.0</ch:end_left>
      <ch:end_right>0.12</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g69">
      <ch:geometry>
        <gml:LineString gml:id="g70" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2642521.683273 1244055.396963 415.82 2642548.344627 1244075.400871 416.08667 2642574.24698 1244096.378292 416.35333 2642599.354806 1244118.300454 416.62 2642623.633666 1244141.137289 416.88667 2642647.050261 1244164.857474 417.15333 2642669.572473 1244189.428475 417.42 2642693.277062 1244217.399013 417.75255 2642715.822756 1244246.311816 418.16352 2642737.172138 1244276.118901 418.65292</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.3</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>3</ch:index>
      <ch:distance>440.0</ch:distance>
      <ch:station>12840.0</ch:station>
      <ch:end_station>13150.0</ch:end_station>
      <ch:length>310.0</ch:length>
      <ch:type>constant</ch:type>
      <ch:start_left>0.0</ch:start_left>
      <ch:start_right>0.12</ch:start_right>
      <ch:end_left>0.0</ch:end_left>
      <ch:end_right>0.12</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g71">
      <ch:geometry>
        <gml:LineString gml:id="g72" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2642737.172138 1244276.118902 418.65292 2642742.783645 1244284.395981 418.8 2642762.690624 1244315.186367 419.35 2642781.825415 1244346.463593 419.9 2642800.569619 1244377.976997 420.45</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.4</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>4</ch:index>
      <ch:distance>750.0</ch:distance>
      <ch:station>13150.0</ch:station>
      <ch:end_station>13270.0</ch:end_station>
      <ch:length>120.0</ch:length>
      <ch:type>linear</ch:type>
      <ch:start_left>0.0</ch:start_left>
      <ch:start_right>0.12</ch:start_right>
      <ch:end_left>0.0</ch:end_left>
      <ch:end_right>0.0</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g73">
      <ch:geometry>
        <gml:LineString gml:id="g74" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2642800.56962 1244377.976996 420.45 2642933.01939 1244601.711344 424.35</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.5</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>5</ch:index>
      <ch:distance>870.0</ch:distance>
      <ch:station>13270.0</ch:station>
      <ch:end_station>13530.0</ch:end_station>
      <ch:length>260.0</ch:length>
      <ch:type>constant</ch:type>
      <ch:start_left>0.0</ch:start_left>
      <ch:start_right>0.0</ch:start_right>
      <ch:end_left>0.0</ch:end_left>
      <ch:end_right>0.0</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g75">
      <ch:geometry>
        <gml:LineString gml:id="g76" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2642933.01939 1244601.711344 424.35 2642951.72351 1244633.248612 424.9 2642970.718619 1244664.610988 425.45 2642990.462638 1244695.506196 426</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.6</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>6</ch:index>
      <ch:distance>1130.0</ch:distance>
      <ch:station>13530.0</ch:station>
      <ch:end_station>13640.0</ch:end_station>
      <ch:length>110.0</ch:length>
      <ch:type>bloss</ch:type>
      <ch:start_left>0.0</ch:start_left>
      <ch:start_right>0.0</ch:start_right>
      <ch:end_left>0.1</ch:end_left>
      <ch:end_right>0.0</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g77">
      <ch:geometry>
        <gml:LineString gml:id="g78" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2642990.462638 1244695.506196 426 2643012.554598 1244727.643184 426.585 2643035.771838 1244758.976879 427.17 2643060.085177 1244789.467898 427.755 2643085.464055 1244819.077917 428.34 2643111.876573 1244847.76972 428.925 2643139.289534 1244875.507244 429.51 2643167.668483 1244902.255626 430.095 2643196.97775 1244927.981246 430.68 2643227.180497 1244952.65177 431.265 2643258.238762 1244976.23619 431.85 2643282.68741 1244993.620316 432.26438</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.7</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>7</ch:index>
      <ch:distance>1240.0</ch:distance>
      <ch:station>13640.0</ch:station>
      <ch:end_station>14060.0</ch:end_station>
      <ch:length>420.0</ch:length>
      <ch:type>constant</ch:type>
      <ch:start_left>0.1</ch:start_left>
      <ch:start_right>0.0</ch:start_right>
      <ch:end_left>0.1</ch:end_left>
      <ch:end_right>0.0</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g79">
      <ch:geometry>
        <gml:LineString gml:id="g80" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2643282.68741 1244993.620315 432.26438 2643313.182566 1245013.976777 432.67407 2643344.159739 1245033.5938 432.97734 2643375.317575 1245052.92338 433.17417</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.8</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>8</ch:index>
      <ch:distance>1660.0</ch:distance>
      <ch:station>14060.0</ch:station>
      <ch:end_station>14170.0</ch:end_station>
      <ch:length>110.0</ch:length>
      <ch:type>bloss</ch:type>
      <ch:start_left>0.1</ch:start_left>
      <ch:start_right>0.0</ch:start_right>
      <ch:end_left>0.0</ch:end_left>
      <ch:end_right>0.0</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g81">
      <ch:geometry>
        <gml:LineString gml:id="g82" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2643375.317575 1245052.92338 433.17417 2643460.335801 1245105.572229 433.17 2643613.368607 1245200.340158 432.45 2643834.415993 1245337.227165 431.41</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.9</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>9</ch:index>
      <ch:distance>1770.0</ch:distance>
      <ch:station>14170.0</ch:station>
      <ch:end_station>14735.0</ch:end_station>
      <ch:length>540.0</ch:length>
      <ch:type>constant</ch:type>
      <ch:start_left>0.0</ch:start_left>
      <ch:start_right>0.0</ch:start_right>
      <ch:end_left>0.0</ch:end_left>
      <ch:end_right>0.0</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g83">
      <ch:geometry>
        <gml:LineString gml:id="g84" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2643834.415993 1245337.227165 431.41 2643871.27276 1245360.016536 431.23667 2643908.319736 1245382.494551 431.06333 2643945.862859 1245404.131657 430.89</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.10</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>10</ch:index>
      <ch:distance>2310.0</ch:distance>
      <ch:station>14735.0</ch:station>
      <ch:end_station>14865.0</ch:end_station>
      <ch:length>130.0</ch:length>
      <ch:type>cosine</ch:type>
      <ch:start_left>0.0</ch:start_left>
      <ch:start_right>0.0</ch:start_right>
      <ch:end_left>0.08</ch:end_left>
      <ch:end_right>0.0</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g85">
      <ch:geometry>
        <gml:LineString gml:id="g86" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2643945.862859 1245404.131657 430.89 2643987.006366 1245426.149557 430.70333 2644028.860813 1245446.78403 430.51667 2644071.379697 1245466.012151 430.33 2644114.51578 1245483.812557 430.14333 2644158.221138 1245500.165471 429.95667 2644202.447214 1245515.052725 429.77</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.11</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>11</ch:index>
      <ch:distance>2440.0</ch:distance>
      <ch:station>14865.0</ch:station>
      <ch:end_station>15145.0</ch:end_station>
      <ch:length>280.0</ch:length>
      <ch:type>constant</ch:type>
      <ch:start_left>0.08</ch:start_left>
      <ch:start_right>0.0</ch:start_right>
      <ch:end_left>0.08</ch:end_left>
      <ch:end_right>0.0</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g87">
      <ch:geometry>
        <gml:LineString gml:id="g88" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2644202.447214 1245515.052725 429.77 2644240.728126 1245526.655287 429.60999 2644279.253463 1245537.421268 429.44999 2644317.880784 1245547.816955 429.28998 2644327.535358 1245550.401998 429.24584</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.12</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>12</ch:index>
      <ch:distance>2720.0</ch:distance>
      <ch:station>15145.0</ch:station>
      <ch:end_station>15275.0</ch:end_station>
      <ch:length>130.0</ch:length>
      <ch:type>cosine</ch:type>
      <ch:start_left>0.08</ch:start_left>
      <ch:start_right>0.0</ch:start_right>
      <ch:end_left>0.0</ch:end_left>
      <ch:end_right>0.0</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g89">
      <ch:geometry>
        <gml:LineString gml:id="g90" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2644327.535359 1245550.401997 429.24584 2644433.782279 1245578.848959 428.21015 2644501.410929 1245596.956116 427.23</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.13</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>13</ch:index>
      <ch:distance>2850.0</ch:distance>
      <ch:station>15275.0</ch:station>
      <ch:end_station>15455.0</ch:end_station>
      <ch:length>180.0</ch:length>
      <ch:type>constant</ch:type>
      <ch:start_left>0.0</ch:start_left>
      <ch:start_right>0.0</ch:start_right>
      <ch:end_left>0.0</ch:end_left>
      <ch:end_right>0.0</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g91">
      <ch:geometry>
        <gml:LineString gml:id="g92" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2644501.410929 1245596.956116 427.23 2644535.215934 1245606.023711 426.74 2644568.962175 1245615.306742 426.25 2644602.496155 1245625.325351 425.76 2644635.631315 1245636.589458 425.27</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.14</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>14</ch:index>
      <ch:distance>3030.0</ch:distance>
      <ch:station>15455.0</ch:station>
      <ch:end_station>15595.0</ch:end_station>
      <ch:length>140.0</ch:length>
      <ch:type>helmert</ch:type>
      <ch:start_left>0.0</ch:start_left>
      <ch:start_right>0.0</ch:start_right>
      <ch:end_left>0.0</ch:end_left>
      <ch:end_right>0.135</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g93">
      <ch:geometry>
        <gml:LineString gml:id="g94" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2644635.631315 1245636.589459 425.27 2644667.587723 1245649.003896 424.79 2644698.982904 1245662.776075 424.31 2644729.759201 1245677.880705 423.83 2644759.860096 1245694.290045 423.35 2644789.230309 1245711.973961 422.87 2644817.815903 1245730.899977 422.39 2644845.564382 1245751.033337 421.91</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.15</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>15</ch:index>
      <ch:distance>3170.0</ch:distance>
      <ch:station>15595.0</ch:station>
      <ch:end_station>15835.0</ch:end_station>
      <ch:length>240.0</ch:length>
      <ch:type>constant</ch:type>
      <ch:start_left>0.0</ch:start_left>
      <ch:start_right>0.135</ch:start_right>
      <ch:end_left>0.0</ch:end_left>
      <ch:end_right>0.135</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g95">
      <ch:geometry>
        <gml:LineString gml:id="g96" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2644845.564382 1245751.033336 421.91 2644872.984654 1245772.780696 421.42 2644899.574159 1245795.53808 420.93 2644925.66041 1245818.872409 420.44 2644951.597426 1245842.372853 419.95</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.16</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>16</ch:index>
      <ch:distance>3410.0</ch:distance>
      <ch:station>15835.0</ch:station>
      <ch:end_station>15975.0</ch:end_station>
      <ch:length>140.0</ch:length>
      <ch:type>helmert</ch:type>
      <ch:start_left>0.0</ch:start_left>
      <ch:start_right>0.135</ch:start_right>
      <ch:end_left>0.0</ch:end_left>
      <ch:end_right>0.0</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g97">
      <ch:geometry>
        <gml:LineString gml:id="g98" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2644951.597427 1245842.372853 419.95 2645107.155266 1245983.446446 417.01</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.17</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>17</ch:index>
      <ch:distance>3550.0</ch:distance>
      <ch:station>15975.0</ch:station>
      <ch:end_station>16185.0</ch:end_station>
      <ch:length>210.0</ch:length>
      <ch:type>constant</ch:type>
      <ch:start_left>0.0</ch:start_left>
      <ch:start_right>0.0</ch:start_right>
      <ch:end_left>0.0</ch:end_left>
      <ch:end_right>0.0</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g99">
      <ch:geometry>
        <gml:LineString gml:id="g100" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2645107.155266 1245983.446446 417.01 2645125.674679 1246000.240234 416.66 2645144.211283 1246017.015037 416.31 2645166.579974 1246037.005841 415.9225 2645189.282328 1246056.616178 415.6 2645212.489454 1246075.625815 415.3425 2645220.348664 1246081.809018 415.26923</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.18</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>18</ch:index>
      <ch:distance>3760.0</ch:distance>
      <ch:station>16185.0</ch:station>
      <ch:end_station>16335.0</ch:end_station>
      <ch:length>150.0</ch:length>
      <ch:type>sine</ch:type>
      <ch:start_left>0.0</ch:start_left>
      <ch:start_right>0.0</ch:start_right>
      <ch:end_left>0.11</ch:end_left>
      <ch:end_right>0.0</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g101">
      <ch:geometry>
        <gml:LineString gml:id="g102" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2645220.348664 1246081.809018 415.26923 2645244.29173 1246099.882814 415.07019 2645268.766154 1246117.230293 414.90231 2645293.749913 1246133.835844 414.76558 2645319.220521 1246149.684523 414.66 2645349.520951 1246167.199056 414.555 2645380.415708 1246183.642564 414.45</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.19</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>19</ch:index>
      <ch:distance>3910.0</ch:distance>
      <ch:station>16335.0</ch:station>
      <ch:end_station>16525.0</ch:end_station>
      <ch:length>190.0</ch:length>
      <ch:type>constant</ch:type>
      <ch:start_left>0.11</ch:start_left>
      <ch:start_right>0.0</ch:start_right>
      <ch:end_left>0.11</ch:end_left>
      <ch:end_right>0.0</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g103">
      <ch:geometry>
        <gml:LineString gml:id="g104" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2645380.415708 1246183.642564 414.45 2645414.130838 1246200.05541 414.3375 2645448.36942 1246215.348578 414.225 2645482.889647 1246229.99752 414.1125 2645517.476137 1246244.489747 414</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.20</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>20</ch:index>
      <ch:distance>4100.0</ch:distance>
      <ch:station>16525.0</ch:station>
      <ch:end_station>16675.0</ch:end_station>
      <ch:length>150.0</ch:length>
      <ch:type>sine</ch:type>
      <ch:start_left>0.11</ch:start_left>
      <ch:start_right>0.0</ch:start_right>
      <ch:end_left>0.0</ch:end_left>
      <ch:end_right>0.0</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g105">
      <ch:geometry>
        <gml:LineString gml:id="g106" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2645517.476137 1246244.489746 414 2645840.307972 1246379.69184 412.95</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.21</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>21</ch:index>
      <ch:distance>4250.0</ch:distance>
      <ch:station>16675.0</ch:station>
      <ch:end_station>17025.0</ch:end_station>
      <ch:length>350.0</ch:length>
      <ch:type>constant</ch:type>
      <ch:start_left>0.0</ch:start_left>
      <ch:start_right>0.0</ch:start_right>
      <ch:end_left>0.0</ch:end_left>
      <ch:end_right>0.0</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:referent gml:id="g107">
      <ch:geometry>
        <gml:Point gml:id="g108" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:pos>2642150 1243820 412.3</gml:pos>
        </gml:Point>
      </ch:geometry>
      <ch:kind>referent</ch:kind>
      <ch:id>referent@1.1</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>1</ch:index>
      <ch:distance>0.0</ch:distance>
      <ch:station>12400.0</ch:station>
      <ch:type>start</ch:type>
      <ch:increasing>true</ch:increasing>
    </ch:referent>
  </ch:featureMember>
  <ch:featureMember>
    <ch:referent gml:id="g109">
      <ch:geometry>
        <gml:Point gml:id="g110" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:pos>2643613.368607 1245200.340158 432.45</gml:pos>
        </gml:Point>
      </ch:geometry>
      <ch:kind>referent</ch:kind>
      <ch:id>referent@1.2</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>2</ch:index>
      <ch:distance>2050.0</ch:distance>
      <ch:station>14475.0</ch:station>
      <ch:type>equation</ch:type>
      <ch:increasing>true</ch:increasing>
      <ch:station_back>14450.0</ch:station_back>
    </ch:referent>
  </ch:featureMember>
  <ch:featureMember>
    <ch:speed gml:id="g111">
      <ch:geometry>
        <gml:Point gml:id="g112" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:pos>2642150 1243820 412.3</gml:pos>
        </gml:Point>
      </ch:geometry>
      <ch:kind>speed</ch:kind>
      <ch:id>speed@1.1</ch:id>
      <ch:alignment>Track 1</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>1</ch:index>
      <ch:distance>0.0</ch:distance>
      <ch:station>12400.0</ch:station>
      <ch:speed_kmh>120.0</ch:speed_kmh>
    </ch:speed>
  </ch:featureMember>
  <ch:featureMember>
    <ch:element gml:id="g113">
      <ch:geometry>
        <gml:Point gml:id="g114" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:pos>2642363.707766 1243949.766062 414.3</gml:pos>
        </gml:Point>
      </ch:geometry>
      <ch:kind>element</ch:kind>
      <ch:id>0000000000000000000S12</ch:id>
      <ch:name>S 12</ch:name>
      <ch:description>Home signal</ch:description>
      <ch:class>IfcSignal</ch:class>
      <ch:predefined_type>VISUAL</ch:predefined_type>
      <ch:discipline>signalling</ch:discipline>
      <ch:alignment>Track 1</ch:alignment>
      <ch:station>12650.0</ch:station>
      <ch:offset>-3.2</ch:offset>
      <ch:z_min>414.3</ch:z_min>
      <ch:z_max>414.3</ch:z_max>
      <ch:type_name>Type A</ch:type_name>
      <ch:material>Steel</ch:material>
      <ch:groups>Stage 1</ch:groups>
      <ch:classification_x003A_Codes>28.1</ch:classification_x003A_Codes>
      <ch:Sig.Count>3</ch:Sig.Count>
      <ch:Sig.Height>4.75</ch:Sig.Height>
      <ch:Sig.Lit>true</ch:Sig.Lit>
      <ch:Sig.Note>Zürich &lt;&amp;&gt;</ch:Sig.Note>
    </ch:element>
  </ch:featureMember>
  <ch:featureMember>
    <ch:element gml:id="g115">
      <ch:geometry>
        <gml:Polygon gml:id="g116" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:exterior>
            <gml:LinearRing>
              <gml:posList srsDimension="3">2642160 1243810 411 2642162 1243810 411 2642162 1243813 411 2642160 1243813 411 2642160 1243810 411</gml:posList>
            </gml:LinearRing>
          </gml:exterior>
        </gml:Polygon>
      </ch:geometry>
      <ch:kind>element</ch:kind>
      <ch:id>0000000000000000000S13</ch:id>
      <ch:name>Base</ch:name>
      <ch:class>IfcFooting</ch:class>
      <ch:alignment>Track 1</ch:alignment>
      <ch:station>12404.824215</ch:station>
      <ch:offset>-13.037521</ch:offset>
      <ch:z_min>411.0</ch:z_min>
      <ch:z_max>412.5</ch:z_max>
      <ch:material>Concrete</ch:material>
      <ch:groups>Stage 1</ch:groups>
      <ch:parent_id>0000000000000000000S12</ch:parent_id>
    </ch:element>
  </ch:featureMember>
  <ch:featureMember>
    <ch:surface gml:id="g117">
      <ch:geometry>
        <gml:MultiSurface gml:id="g118" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:surfaceMember>
            <gml:Polygon gml:id="g119">
              <gml:exterior>
                <gml:LinearRing>
                  <gml:posList srsDimension="3">2642100 1243800 410 2642200 1243800 411 2642200 1243900 412 2642100 1243800 410</gml:posList>
                </gml:LinearRing>
              </gml:exterior>
            </gml:Polygon>
          </gml:surfaceMember>
          <gml:surfaceMember>
            <gml:Polygon gml:id="g120">
              <gml:exterior>
                <gml:LinearRing>
                  <gml:posList srsDimension="3">2642100 1243800 410 2642200 1243900 412 2642100 1243900 409 2642100 1243800 410</gml:posList>
                </gml:LinearRing>
              </gml:exterior>
            </gml:Polygon>
          </gml:surfaceMember>
        </gml:MultiSurface>
      </ch:geometry>
      <ch:kind>surface</ch:kind>
      <ch:id>surface@1</ch:id>
      <ch:name>Ground</ch:name>
      <ch:class>IfcGeographicElement</ch:class>
      <ch:predefined_type>TERRAIN</ch:predefined_type>
      <ch:z_min>409.0</ch:z_min>
      <ch:z_max>413.0</ch:z_max>
    </ch:surface>
  </ch:featureMember>
  <ch:featureMember>
    <ch:void gml:id="g121">
      <ch:geometry>
        <gml:Polygon gml:id="g122" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:exterior>
            <gml:LinearRing>
              <gml:posList srsDimension="3">2642200 1243800 411 2642250 1243850 413 2642200 1243900 412 2642200 1243800 411</gml:posList>
            </gml:LinearRing>
          </gml:exterior>
        </gml:Polygon>
      </ch:geometry>
      <ch:kind>void</ch:kind>
      <ch:id>void@1.1</ch:id>
      <ch:type>void</ch:type>
      <ch:parent_id>surface@1</ch:parent_id>
    </ch:void>
  </ch:featureMember>
  <ch:featureMember>
    <ch:breakline gml:id="g123">
      <ch:geometry>
        <gml:LineString gml:id="g124" srsName="urn:ogc:def:crs,crs:EPSG::2056,crs:EPSG::5728" srsDimension="3">
          <gml:posList srsDimension="3">2642100 1243800 410 2642200 1243900 412</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>breakline</ch:kind>
      <ch:id>breakline@1.2</ch:id>
      <ch:name>Ditch</ch:name>
      <ch:type>break</ch:type>
      <ch:parent_id>surface@1</ch:parent_id>
    </ch:breakline>
  </ch:featureMember>
  <ch:featureMember>
    <ch:group gml:id="g125">
      <ch:kind>group</ch:kind>
      <ch:id>group@1</ch:id>
      <ch:name>Stage 1</ch:name>
    </ch:group>
  </ch:featureMember>
</ch:FeatureCollection>
