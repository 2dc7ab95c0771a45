<?xml version="1.0" encoding="UTF-8"?>
<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2" date="2026-01-01" time="12:00:00">
  <Units>
    <Metric linearUnit="meter" areaUnit="squareMeter" volumeUnit="cubicMeter" temperatureUnit="celsius" pressureUnit="HPA"/>
  </Units>
  <CoordinateSystem name="CH1903+ / LV95" epsgCode="2056" verticalCoordinateSystemName="EPSG:5728"/>
  <Project name="Hill line" desc="An imaginary single-track railway"/>
  <Alignments>
    <Alignment name="Track 1" oID="track-1" length="4600" staStart="12400">
      <CoordGeom>
        <Line length="320"><Start>1243820.000000 2642150.000000</Start><End>1243989.574165 2642421.375391</End></Line>
        <Spiral spiType="clothoid" rot="ccw" radiusStart="INF" radiusEnd="900" length="120"><Start>1243989.574165 2642421.375391</Start><PI>1244031.977579 2642489.235040</PI><End>1244055.396963 2642521.683273</End></Spiral>
        <Curve rot="ccw" radius="900" length="310"><Start>1244055.396963 2642521.683273</Start><Center>1244785.173173 2641994.970178</Center><End>1244276.118902 2642737.172138</End></Curve>
        <Spiral spiType="clothoid" rot="ccw" radiusStart="900" radiusEnd="INF" length="120"><Start>1244276.118902 2642737.172138</Start><PI>1244309.119625 2642759.806353</PI><End>1244377.976996 2642800.569620</End></Spiral>
        <Line length="260"><Start>1244377.976996 2642800.569620</Start><End>1244601.711344 2642933.019390</End></Line>
        <Spiral spiType="bloss" rot="cw" radiusStart="INF" radiusEnd="1100" length="110"><Start>1244601.711344 2642933.019390</Start><PI>1244667.978412 2642972.249208</PI><End>1244695.506196 2642990.462638</End></Spiral>
        <Curve rot="cw" radius="1100" length="420"><Start>1244695.506196 2642990.462638</Start><Center>1244088.533394 2643907.841522</Center><End>1244993.620315 2643282.687410</End></Curve>
        <Spiral spiType="bloss" rot="cw" radiusStart="1100" radiusEnd="INF" length="110"><Start>1244993.620315 2643282.687410</Start><PI>1245012.379312 2643309.846348</PI><End>1245052.923380 2643375.317575</End></Spiral>
        <Line length="540"><Start>1245052.923380 2643375.317575</Start><End>1245337.227165 2643834.415993</End></Line>
        <Spiral spiType="cosine" rot="cw" radiusStart="INF" radiusEnd="1400" length="130"><Start>1245337.227165 2643834.415993</Start><PI>1245385.322952 2643912.081859</PI><End>1245404.131657 2643945.862859</End></Spiral>
        <Curve rot="cw" radius="1400" length="280"><Start>1245404.131657 2643945.862859</Start><Center>1244180.949674 2644626.910461</Center><End>1245515.052725 2644202.447214</End></Curve>
        <Spiral spiType="cosine" rot="cw" radiusStart="1400" radiusEnd="INF" length="130"><Start>1245515.052725 2644202.447214</Start><PI>1245526.775260 2644239.291557</PI><End>1245550.401997 2644327.535359</End></Spiral>
        <Line length="180"><Start>1245550.401997 2644327.535359</Start><End>1245596.956116 2644501.410929</End></Line>
        <Spiral spiType="biquadratic" rot="ccw" radiusStart="INF" radiusEnd="800" length="140"><Start>1245596.956116 2644501.410929</Start><PI>1245622.612162 2644597.234022</PI><End>1245636.589459 2644635.631315</End></Spiral>
        <Curve rot="ccw" radius="800" length="240"><Start>1245636.589459 2644635.631315</Start><Center>1246388.332073 2644361.983654</Center><End>1245751.033336 2644845.564382</End></Curve>
        <Spiral spiType="biquadratic" rot="ccw" radiusStart="800" radiusEnd="INF" length="140"><Start>1245751.033336 2644845.564382</Start><PI>1245775.733534 2644878.116144</PI><End>1245842.372853 2644951.597427</End></Spiral>
        <Line length="210"><Start>1245842.372853 2644951.597427</Start><End>1245983.446446 2645107.155266</End></Line>
        <Spiral spiType="sinusoid" rot="cw" radiusStart="INF" radiusEnd="1000" length="150"><Start>1245983.446446 2645107.155266</Start><PI>1246055.745138 2645186.876978</PI><End>1246081.809018 2645220.348664</End></Spiral>
        <Curve rot="cw" radius="1000" length="190"><Start>1246081.809018 2645220.348664</Start><Center>1245292.803585 2645834.734883</Center><End>1246183.642564 2645380.415708</End></Curve>
        <Spiral spiType="sinusoid" rot="cw" radiusStart="1000" radiusEnd="INF" length="150"><Start>1246183.642564 2645380.415708</Start><PI>1246202.915979 2645418.207441</PI><End>1246244.489746 2645517.476137</End></Spiral>
        <Line length="350"><Start>1246244.489746 2645517.476137</Start><End>1246379.691840 2645840.307972</End></Line>
      </CoordGeom>
      <StaEquation staInternal="14450" staBack="14450" staAhead="14475"/>
      <Profile>
       <ProfAlign name="Top of low rail">
        <PVI>12400 412.3</PVI>
        <ParaCurve length="120">13100 417.9</ParaCurve>
        <ParaCurve length="240">14150 433.65</ParaCurve>
        <CircCurve length="119.9849" radius="12000">15300 429.05</CircCurve>
        <UnsymParaCurve lengthIn="90" lengthOut="130">16300 415.05</UnsymParaCurve>
        <PVI>17000 412.95</PVI>
       </ProfAlign>
      </Profile>
      <Cant name="Cant" gauge="1.435" rotationPoint="insideRail">
        <CantStation station="12400" appliedCant="0" curvature="ccw"/>
        <CantStation station="12720" appliedCant="0" curvature="ccw" transitionType="clothoid"/>
        <CantStation station="12840" appliedCant="120" curvature="ccw"/>
        <CantStation station="13150" appliedCant="120" curvature="ccw" transitionType="clothoid"/>
        <CantStation station="13270" appliedCant="0" curvature="ccw"/>
        <CantStation station="13530" appliedCant="0" curvature="cw" transitionType="bloss"/>
        <CantStation station="13640" appliedCant="100" curvature="cw"/>
        <CantStation station="14060" appliedCant="100" curvature="cw" transitionType="bloss"/>
        <CantStation station="14170" appliedCant="0" curvature="cw"/>
        <CantStation station="14710" appliedCant="0" curvature="cw" transitionType="cosine"/>
        <CantStation station="14840" appliedCant="80" curvature="cw"/>
        <CantStation station="15120" appliedCant="80" curvature="cw" transitionType="cosine"/>
        <CantStation station="15250" appliedCant="0" curvature="cw"/>
        <CantStation station="15430" appliedCant="0" curvature="ccw" transitionType="biquadratic"/>
        <CantStation station="15570" appliedCant="135" curvature="ccw"/>
        <CantStation station="15810" appliedCant="135" curvature="ccw" transitionType="biquadratic"/>
        <CantStation station="15950" appliedCant="0" curvature="ccw"/>
        <CantStation station="16160" appliedCant="0" curvature="cw" transitionType="sinusoid"/>
        <CantStation station="16310" appliedCant="110" curvature="cw"/>
        <CantStation station="16500" appliedCant="110" curvature="cw" transitionType="sinusoid"/>
        <CantStation station="16650" appliedCant="0" curvature="cw"/>
        <CantStation station="17000" appliedCant="0" curvature="cw"/>
        <SpeedStation station="12400" speed="120"/>
      </Cant>
    </Alignment>
  </Alignments>
</LandXML>
