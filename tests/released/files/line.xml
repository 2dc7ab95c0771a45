<?xml version="1.0" encoding="UTF-8"?>
<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2" date="2026-01-01" time="00:00:00">
  <Units>
    <Metric linearUnit="meter" areaUnit="squareMeter" volumeUnit="cubicMeter" temperatureUnit="celsius" pressureUnit="HPA" angularUnit="radians" directionUnit="radians"/>
  </Units>
  <CoordinateSystem name="CH1903+ / LV95 + LN02 height" epsgCode="2056" verticalCoordinateSystemName="EPSG:5728"/>
  <Project name="Hill line" desc="An imaginary single-track railway">
  </Project>
  <Application name="chainage" version="0.1.0"/>
  <Alignments>
    <Alignment name="Track 1" length="4600" staStart="12400" oID="track-1">
      <CoordGeom>
        <Line staStart="12400" length="320" dir="5.270894341822784">
          <Start>1243820 2642150</Start>
          <End>1243989.5741647717 2642421.3753906344</End>
        </Line>
        <Spiral staStart="12720" length="120" spiType="clothoid" radiusStart="INF" radiusEnd="900" rot="ccw" dirStart="5.270894331572112" dirEnd="5.337560998238779">
          <Start>1243989.574165 2642421.375391</Start>
          <PI>1244031.9775790945 2642489.2350401515</PI>
          <End>1244055.396962981 2642521.683273742</End>
        </Spiral>
        <Curve staStart="12840" length="310" crvType="arc" radius="900" rot="ccw" dirStart="5.337561007360541" dirEnd="5.682005451804985">
          <Start>1244055.396963 2642521.683273</Start>
          <Center>1244785.1731724925 2641994.9701783666</Center>
          <End>1244276.1189013524 2642737.172138101</End>
        </Curve>
        <Spiral staStart="13150" length="120" spiType="clothoid" radiusStart="900" radiusEnd="INF" rot="ccw" dirStart="5.6820054591303855" dirEnd="5.748672125797052">
          <Start>1244276.118902 2642737.172138</Start>
          <PI>1244309.1196249751 2642759.8063529828</PI>
          <End>1244377.976996547 2642800.5696194125</End>
        </Spiral>
        <Line staStart="13270" length="260" dir="5.748672116639884">
          <Start>1244377.976996 2642800.56962</Start>
          <End>1244601.7113439206 2642933.019389953</End>
        </Line>
        <Spiral staStart="13530" length="110" spiType="bloss" radiusStart="INF" radiusEnd="1100" rot="cw" dirStart="5.748672124769914" dirEnd="5.698672124769915">
          <Start>1244601.711344 2642933.01939</Start>
          <PI>1244667.9784123783 2642972.249208224</PI>
          <End>1244695.5061959121 2642990.462637771</End>
        </Spiral>
        <Curve staStart="13640" length="420" crvType="arc" radius="1100" rot="cw" dirStart="5.6986721183584725" dirEnd="5.316853936540291">
          <Start>1244695.506196 2642990.462638</Start>
          <Center>1244088.5333937935 2643907.8415223123</Center>
          <End>1244993.6203155832 2643282.6874101083</End>
        </Curve>
        <Spiral staStart="14060" length="110" spiType="bloss" radiusStart="1100" radiusEnd="INF" rot="cw" dirStart="5.31685394038157" dirEnd="5.266853940381569">
          <Start>1244993.620315 2643282.68741</Start>
          <PI>1245012.379311301 2643309.8463484873</PI>
          <End>1245052.923379704 2643375.3175750454</End>
        </Spiral>
        <Line staStart="14170" length="540" dir="5.266853936919894">
          <Start>1245052.92338 2643375.317575</Start>
          <End>1245337.2271652073 2643834.4159933343</End>
        </Line>
        <Spiral staStart="14710" length="130" spiType="cosine" radiusStart="INF" radiusEnd="1400" rot="cw" dirStart="5.26685393803432" dirEnd="5.220425366605749">
          <Start>1245337.227165 2643834.415993</Start>
          <PI>1245385.3229515997 2643912.0818583537</PI>
          <End>1245404.131656758 2643945.8628586186</End>
        </Spiral>
        <Curve staStart="14840" length="280" crvType="arc" radius="1400" rot="cw" dirStart="5.220425365689318" dirEnd="5.020425365689317">
          <Start>1245404.131657 2643945.862859</Start>
          <Center>1244180.9496739144 2644626.9104610477</Center>
          <End>1245515.0527254925 2644202.447214382</End>
        </Curve>
        <Spiral staStart="15120" length="130" spiType="cosine" radiusStart="1400" radiusEnd="INF" rot="cw" dirStart="5.020425370577102" dirEnd="4.97399679914853">
          <Start>1245515.052725 2644202.447214</Start>
          <PI>1245526.7752597278 2644239.2915561446</PI>
          <End>1245550.401997643 2644327.5353581114</End>
        </Spiral>
        <Line staStart="15250" length="180" dir="4.973996795227294">
          <Start>1245550.401997 2644327.535359</Start>
          <End>1245596.956116116 2644501.4109294326</End>
        </Line>
        <Spiral staStart="15430" length="140" spiType="biquadratic" radiusStart="INF" radiusEnd="800" rot="ccw" dirStart="4.973996792301139" dirEnd="5.061496792301139">
          <Start>1245596.956116 2644501.410929</Start>
          <PI>1245622.6121618303 2644597.2340213656</PI>
          <End>1245636.5894583971 2644635.6313148</End>
        </Spiral>
        <Curve staStart="15570" length="240" crvType="arc" radius="800" rot="ccw" dirStart="5.061496794724463" dirEnd="5.361496794724463">
          <Start>1245636.589459 2644635.631315</Start>
          <Center>1246388.3320729563 2644361.9836540157</Center>
          <End>1245751.0333367395 2644845.56438235</End>
        </Curve>
        <Spiral staStart="15810" length="140" spiType="biquadratic" radiusStart="800" radiusEnd="INF" rot="ccw" dirStart="5.361496800632139" dirEnd="5.448996800632139">
          <Start>1245751.033336 2644845.564382</Start>
          <PI>1245775.7335337915 2644878.1161437253</PI>
          <End>1245842.372853493 2644951.597425614</End>
        </Spiral>
        <Line staStart="15950" length="210" dir="5.448996795307738">
          <Start>1245842.372853 2644951.597427</Start>
          <End>1245983.4464461338 2645107.1552661476</End>
        </Line>
        <Spiral staStart="16160" length="150" spiType="sinusoid" radiusStart="INF" radiusEnd="1000" rot="cw" dirStart="5.448996792568702" dirEnd="5.373996792568702">
          <Start>1245983.446446 2645107.155266</Start>
          <PI>1246055.7451379327 2645186.8769779257</PI>
          <End>1246081.8090175143 2645220.3486640053</End>
        </Spiral>
        <Curve staStart="16310" length="190" crvType="arc" radius="1000" rot="cw" dirStart="5.37399679395606" dirEnd="5.18399679395606">
          <Start>1246081.809018 2645220.348664</Start>
          <Center>1245292.8035847635 2645834.734883184</Center>
          <End>1246183.642564176 2645380.415708199</End>
        </Curve>
        <Spiral staStart="16500" length="150" spiType="sinusoid" radiusStart="1000" radiusEnd="INF" rot="cw" dirStart="5.183996803162228" dirEnd="5.108996803162228">
          <Start>1246183.642564 2645380.415708</Start>
          <PI>1246202.9159788878 2645418.20744078</PI>
          <End>1246244.4897471794 2645517.4761367384</End>
        </Spiral>
        <Line staStart="16650" length="350" dir="5.108996794051781">
          <Start>1246244.489746 2645517.476137</Start>
          <End>1246379.6918400489 2645840.307972117</End>
        </Line>
      </CoordGeom>
      <StaEquation staInternal="14450" staBack="14450" staAhead="14475" staIncrement="increasing">
      </StaEquation>
      <Profile name="Track 1">
        <ProfAlign name="Top of low rail">
          <PVI>12400 412.3</PVI>
          <ParaCurve length="120">13100 417.9</ParaCurve>
          <ParaCurve length="240">14150 433.65</ParaCurve>
          <CircCurve length="119.9892812881" radius="12000">15300 429.05</CircCurve>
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
        <CantStation station="17000" appliedCant="0" curvature="ccw"/>
        <SpeedStation station="12400" speed="120"/>
        <Feature code="chainage">
          <Property label="railHeadDistance" value="1.5"/>
        </Feature>
      </Cant>
    </Alignment>
  </Alignments>
  <CgPoints>
    <CgPoints>
      <CgPoint name="S 12" desc="Home signal" oID="0000000000000000000S12">1243949.7660623216 2642363.707765581 414.3</CgPoint>
      <Feature code="Sig">
        <Property label="Count" value="3"/>
        <Property label="Height" value="4.75"/>
        <Property label="Lit" value="true"/>
        <Property label="Note" value="Zürich &lt;&amp;&gt;"/>
      </Feature>
      <Feature code="chainage">
        <Property label="single" value="true"/>
        <Property label="class" value="IfcSignal"/>
        <Property label="predefinedType" value="VISUAL"/>
        <Property label="role" value="physical"/>
      </Feature>
    </CgPoints>
  </CgPoints>
  <PlanFeatures>
    <PlanFeature name="Base">
      <CoordGeom>
        <IrregularLine>
          <Start>1243810 2642160 411</Start>
          <End>1243810 2642160 411</End>
          <PntList3D>1243810 2642160 411 1243810 2642162 411 1243813 2642162 411 1243813 2642160 411 1243810 2642160 411</PntList3D>
        </IrregularLine>
        <Feature code="chainage">
          <Property label="ring" value="outer"/>
        </Feature>
      </CoordGeom>
      <Feature code="chainage">
        <Property label="id" value="0000000000000000000S13"/>
        <Property label="height" value="1.5"/>
        <Property label="class" value="IfcFooting"/>
        <Property label="role" value="physical"/>
      </Feature>
    </PlanFeature>
  </PlanFeatures>
  <Surfaces>
    <Surface name="Ground">
      <SourceData>
        <Breaklines>
          <Breakline name="Ditch">
            <PntList3D>1243800 2642100 410 1243900 2642200 412</PntList3D>
          </Breakline>
        </Breaklines>
      </SourceData>
      <Definition surfType="TIN">
        <Pnts>
          <P id="1">1243800 2642100 410</P>
          <P id="2">1243800 2642200 411</P>
          <P id="3">1243900 2642200 412</P>
          <P id="4">1243900 2642100 409</P>
          <P id="5">1243850 2642250 413</P>
        </Pnts>
        <Faces>
          <F>1 2 3</F>
          <F>1 3 4</F>
          <F i="1">2 5 3</F>
        </Faces>
      </Definition>
    </Surface>
  </Surfaces>
</LandXML>
