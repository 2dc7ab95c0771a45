<?xml version="1.0" encoding="UTF-8"?>
<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2" version="1.2" date="2026-01-01" time="12:00:00">
  <Units><Metric linearUnit="meter"/></Units>
  <CoordinateSystem epsgCode="2056" verticalCoordinateSystemName="EPSG:5728"/>
  <Surfaces><Surface name="Ground">
    <SourceData><Breaklines><Breakline name="Ditch">
      <PntList3D>1243800 2642100 410 1243900 2642200 412</PntList3D>
    </Breakline></Breaklines></SourceData>
    <Definition surfType="TIN">
      <Pnts>
        <P id="1">1243800 2642100 410</P><P id="2">1243800 2642200 411</P><P id="3">1243900 2642200 412</P>
        <P id="4">1243900 2642100 409</P><P id="5">1243850 2642250 413</P>
      </Pnts>
      <Faces><F>1 2 3</F><F>1 3 4</F><F i="1">2 5 3</F></Faces>
    </Definition>
  </Surface></Surfaces>
</LandXML>
