<?xml version="1.0" encoding="UTF-8"?>
<ch:FeatureCollection xmlns:ch="urn:chainage:features:1" xmlns:gml="http://www.opengis.net/gml/3.2" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="urn:chainage:features:1 loop.xsd" gml:id="collection">
  <gml:boundedBy>
    <gml:Envelope srsName="urn:ogc:def:crs:EPSG::2056" srsDimension="2">
      <gml:lowerCorner>2600000 1200000</gml:lowerCorner>
      <gml:upperCorner>2600134.521553 1200085.989374</gml:upperCorner>
    </gml:Envelope>
  </gml:boundedBy>
  <ch:featureMember>
    <ch:alignment gml:id="g1">
      <ch:geometry>
        <gml:LineString gml:id="g2" srsName="urn:ogc:def:crs:EPSG::2056" srsDimension="3">
          <gml:posList srsDimension="3">2600000 1200000 410 2600021.935139 1200011.972873 410.01294 2600043.837981 1200024.004484 410.05664 2600065.431887 1200036.579072 410.13842 2600086.405961 1200050.160406 410.26561 2600086.424511 1200050.175425 410.26561 2600102.72063 1200061.754692 410.40498 2600118.702035 1200073.765572 410.58185 2600134.521553 1200085.989374 410.79997</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>alignment</ch:kind>
      <ch:id>alignment@1.1</ch:id>
      <ch:name>Loop</ch:name>
      <ch:alignment>Loop</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:station>1000.0</ch:station>
      <ch:end_station>2940.0</ch:end_station>
      <ch:length>160.0</ch:length>
      <ch:design_version>1</ch:design_version>
      <ch:design_crs>EPSG:2056</ch:design_crs>
      <ch:length_unit>m</ch:length_unit>
      <ch:tolerance>0.25</ch:tolerance>
      <ch:frame_x>2600000.0</ch:frame_x>
      <ch:frame_y>1200000.0</ch:frame_y>
      <ch:frame_z>400.0</ch:frame_z>
      <ch:frame_rotation>0.5</ch:frame_rotation>
      <ch:scale_x>0.9996</ch:scale_x>
      <ch:scale_y>0.9996</ch:scale_y>
      <ch:scale_z>1.0</ch:scale_z>
      <ch:segment_count>2</ch:segment_count>
      <ch:vertical_count>2</ch:vertical_count>
      <ch:cant_count>2</ch:cant_count>
      <ch:referent_count>3</ch:referent_count>
      <ch:speed_count>1</ch:speed_count>
      <ch:project_x003A_name>Depot</ch:project_x003A_name>
      <ch:plan_x003A_name>Plan A</ch:plan_x003A_name>
      <ch:Track.Owner>Works</ch:Track.Owner>
    </ch:alignment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g3">
      <ch:geometry>
        <gml:LineString gml:id="g4" srsName="urn:ogc:def:crs:EPSG::2056" srsDimension="3">
          <gml:posList srsDimension="3">2600000 1200000 410 2600021.935139 1200011.972873 410.01294 2600043.837981 1200024.004484 410.05664 2600065.431887 1200036.579072 410.13842 2600086.405961 1200050.160406 410.26561</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.1</ch:id>
      <ch:name>W1</ch:name>
      <ch:alignment>Loop</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>1</ch:index>
      <ch:distance>0.0</ch:distance>
      <ch:station>1000.0</ch:station>
      <ch:end_station>1100.04</ch:end_station>
      <ch:length>100.0</ch:length>
      <ch:type>viennese</ch:type>
      <ch:start_x>0.0</ch:start_x>
      <ch:start_y>0.0</ch:start_y>
      <ch:direction>0.0</ch:direction>
      <ch:end_radius>500.0</ch:end_radius>
      <ch:gravity_height>1.8</ch:gravity_height>
      <ch:tilt_change>0.1</ch:tilt_change>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:segment gml:id="g5">
      <ch:geometry>
        <gml:LineString gml:id="g6" srsName="urn:ogc:def:crs:EPSG::2056" srsDimension="3">
          <gml:posList srsDimension="3">2600086.424511 1200050.175425 410.26561 2600102.72063 1200061.754692 410.40498 2600118.702035 1200073.765572 410.58185 2600134.521553 1200085.989374 410.79997</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>segment</ch:kind>
      <ch:id>segment@1.2</ch:id>
      <ch:alignment>Loop</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>2</ch:index>
      <ch:distance>100.0</ch:distance>
      <ch:station>3000.0</ch:station>
      <ch:end_station>2940.0</ch:end_station>
      <ch:length>60.0</ch:length>
      <ch:type>cubic</ch:type>
      <ch:start_x>99.94</ch:start_x>
      <ch:start_y>2.6</ch:start_y>
      <ch:direction>0.1</ch:direction>
      <ch:start_radius>500.0</ch:start_radius>
      <ch:ramp_length>59.9</ch:ramp_length>
      <ch:gain>1.002</ch:gain>
    </ch:segment>
  </ch:featureMember>
  <ch:featureMember>
    <ch:vertical gml:id="g7">
      <ch:geometry>
        <gml:LineString gml:id="g8" srsName="urn:ogc:def:crs:EPSG::2056" srsDimension="3">
          <gml:posList srsDimension="3">2600000 1200000 410 2600021.935139 1200011.972873 410.01294 2600043.837981 1200024.004484 410.05664 2600065.431887 1200036.579072 410.13842 2600086.405961 1200050.160406 410.26561 2600086.424511 1200050.175425 410.26561 2600102.72063 1200061.754692 410.40498 2600118.702035 1200073.765572 410.58185 2600134.521553 1200085.989374 410.79997</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>vertical</ch:kind>
      <ch:id>vertical@1.1</ch:id>
      <ch:alignment>Loop</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>1</ch:index>
      <ch:distance>0.0</ch:distance>
      <ch:station>1000.0</ch:station>
      <ch:end_station>2940.0</ch:end_station>
      <ch:length>160.0</ch:length>
      <ch:type>clothoid</ch:type>
      <ch:profile_no>1</ch:profile_no>
      <ch:height>10.0</ch:height>
      <ch:start_gradient>0.0</ch:start_gradient>
      <ch:end_gradient>0.012</ch:end_gradient>
      <ch:start_share>0.25</ch:start_share>
      <ch:profile_x003A_name>Design</ch:profile_x003A_name>
    </ch:vertical>
  </ch:featureMember>
  <ch:featureMember>
    <ch:vertical gml:id="g9">
      <ch:geometry>
        <gml:LineString gml:id="g10" srsName="urn:ogc:def:crs:EPSG::2056" srsDimension="3">
          <gml:posList srsDimension="3">2600000 1200000 408 2600021.935139 1200011.972873 408.125 2600043.837981 1200024.004484 408.25 2600065.431887 1200036.579072 408.375 2600086.405961 1200050.160406 408.5 2600086.424511 1200050.175425 408.5 2600102.72063 1200061.754692 408.6 2600118.702035 1200073.765572 408.7 2600134.521553 1200085.989374 408.8</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>vertical</ch:kind>
      <ch:id>vertical@1.2</ch:id>
      <ch:alignment>Loop</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>2</ch:index>
      <ch:distance>0.0</ch:distance>
      <ch:station>1000.0</ch:station>
      <ch:end_station>2940.0</ch:end_station>
      <ch:length>160.0</ch:length>
      <ch:type>gradient</ch:type>
      <ch:profile_no>2</ch:profile_no>
      <ch:height>8.0</ch:height>
      <ch:start_gradient>0.005</ch:start_gradient>
      <ch:end_gradient>0.005</ch:end_gradient>
      <ch:profile_x003A_name>Existing</ch:profile_x003A_name>
    </ch:vertical>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g11">
      <ch:geometry>
        <gml:LineString gml:id="g12" srsName="urn:ogc:def:crs:EPSG::2056" srsDimension="3">
          <gml:posList srsDimension="3">2600000 1200000 410 2600021.935139 1200011.972873 410.01294 2600043.837981 1200024.004484 410.05664 2600065.431887 1200036.579072 410.13842 2600086.405961 1200050.160406 410.26561</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.1</ch:id>
      <ch:alignment>Loop</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>1</ch:index>
      <ch:distance>0.0</ch:distance>
      <ch:station>1000.0</ch:station>
      <ch:end_station>1100.04</ch:end_station>
      <ch:length>100.0</ch:length>
      <ch:type>viennese</ch:type>
      <ch:start_left>0.0</ch:start_left>
      <ch:start_right>0.0</ch:start_right>
      <ch:end_left>-0.075</ch:end_left>
      <ch:end_right>0.075</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:cant gml:id="g13">
      <ch:geometry>
        <gml:LineString gml:id="g14" srsName="urn:ogc:def:crs:EPSG::2056" srsDimension="3">
          <gml:posList srsDimension="3">2600086.424511 1200050.175425 410.26561 2600102.72063 1200061.754692 410.40498 2600118.702035 1200073.765572 410.58185 2600134.521553 1200085.989374 410.79997</gml:posList>
        </gml:LineString>
      </ch:geometry>
      <ch:kind>cant</ch:kind>
      <ch:id>cant@1.2</ch:id>
      <ch:alignment>Loop</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>2</ch:index>
      <ch:distance>100.0</ch:distance>
      <ch:station>3000.0</ch:station>
      <ch:end_station>2940.0</ch:end_station>
      <ch:length>60.0</ch:length>
      <ch:type>linear</ch:type>
      <ch:start_left>-0.075</ch:start_left>
      <ch:start_right>0.075</ch:start_right>
      <ch:end_left>0.0</ch:end_left>
      <ch:end_right>0.0</ch:end_right>
      <ch:rail_head_distance>1.5</ch:rail_head_distance>
      <ch:gauge>1.435</ch:gauge>
    </ch:cant>
  </ch:featureMember>
  <ch:featureMember>
    <ch:referent gml:id="g15">
      <ch:geometry>
        <gml:Point gml:id="g16" srsName="urn:ogc:def:crs:EPSG::2056" srsDimension="3">
          <gml:pos>2600000 1200000 410</gml:pos>
        </gml:Point>
      </ch:geometry>
      <ch:kind>referent</ch:kind>
      <ch:id>referent@1.1</ch:id>
      <ch:alignment>Loop</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>1</ch:index>
      <ch:distance>0.0</ch:distance>
      <ch:station>1000.0</ch:station>
      <ch:type>start</ch:type>
      <ch:increasing>true</ch:increasing>
      <ch:prefix>DK</ch:prefix>
      <ch:station_scale>1.0004</ch:station_scale>
    </ch:referent>
  </ch:featureMember>
  <ch:featureMember>
    <ch:referent gml:id="g17">
      <ch:geometry>
        <gml:Point gml:id="g18" srsName="urn:ogc:def:crs:EPSG::2056" srsDimension="3">
          <gml:pos>2600086.424511 1200050.175425 410.26561</gml:pos>
        </gml:Point>
      </ch:geometry>
      <ch:kind>referent</ch:kind>
      <ch:id>referent@1.2</ch:id>
      <ch:alignment>Loop</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>2</ch:index>
      <ch:distance>100.0</ch:distance>
      <ch:station>3000.0</ch:station>
      <ch:type>equation</ch:type>
      <ch:increasing>false</ch:increasing>
      <ch:station_back>1100.04</ch:station_back>
    </ch:referent>
  </ch:featureMember>
  <ch:featureMember>
    <ch:referent gml:id="g19">
      <ch:geometry>
        <gml:Point gml:id="g20" srsName="urn:ogc:def:crs:EPSG::2056" srsDimension="3">
          <gml:pos>2600042.618605 1200026.185796 410.45664</gml:pos>
        </gml:Point>
      </ch:geometry>
      <ch:kind>referent</ch:kind>
      <ch:id>referent@1.3</ch:id>
      <ch:name>km 1.05</ch:name>
      <ch:alignment>Loop</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>3</ch:index>
      <ch:distance>50.0</ch:distance>
      <ch:station>1050.02</ch:station>
      <ch:type>kilometre_post</ch:type>
      <ch:offset>2.5</ch:offset>
      <ch:rise>0.4</ch:rise>
      <ch:posted_station>1049.0</ch:posted_station>
    </ch:referent>
  </ch:featureMember>
  <ch:featureMember>
    <ch:speed gml:id="g21">
      <ch:geometry>
        <gml:Point gml:id="g22" srsName="urn:ogc:def:crs:EPSG::2056" srsDimension="3">
          <gml:pos>2600000 1200000 410</gml:pos>
        </gml:Point>
      </ch:geometry>
      <ch:kind>speed</ch:kind>
      <ch:id>speed@1.1</ch:id>
      <ch:alignment>Loop</ch:alignment>
      <ch:alignment_no>1</ch:alignment_no>
      <ch:index>1</ch:index>
      <ch:distance>0.0</ch:distance>
      <ch:station>1000.0</ch:station>
      <ch:speed_kmh>80.0</ch:speed_kmh>
    </ch:speed>
  </ch:featureMember>
</ch:FeatureCollection>
