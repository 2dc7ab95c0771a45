//! Each kind of shape and placement against a closed form.

use std::f64::consts::PI;

use chainage::model::{DVec3, Document, Mesh, Report};

use crate::support::*;

/// A file whose one element has the item #100, with a line east along y = 0 as #20 and a 2 by 4
/// rectangle as #30.
fn with_item(item: &str) -> (Document, Report) {
    read(ifc("m", &format!("#10=IFCMEMBER('0000000000000000000010',$,'M',$,$,$,#11,$,$);#11=IFCPRODUCTDEFINITIONSHAPE($,$,(#12));
        #12=IFCSHAPEREPRESENTATION(#5,'Body','Solid',(#100));#20=IFCPOLYLINE((#7,#21));#21=IFCCARTESIANPOINT((10.,0.,0.));
        #22=IFCAXIS2PLACEMENTLINEAR(#24,$,$);#23=IFCAXIS2PLACEMENTLINEAR(#25,$,$);#26=IFCDIRECTION((0.,0.,1.));
        #24=IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(2.),$,$,$,#20);#25=IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(8.),$,$,$,#20);
        #30=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,2.,4.);
        #31=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#32);#32=IFCINDEXEDPOLYCURVE(#33,$,$);#33=IFCCARTESIANPOINTLIST2D(((0.,0.),(3.,0.),(0.,1.),(0.,0.)),$);
        {item}")))
}

fn extent(document: &Document) -> [DVec3; 2] {
    let vertices: Vec<DVec3> = document.elements[0]
        .placed_bodies()
        .flat_map(|body| body.baked().vertices().collect::<Vec<_>>())
        .collect();
    [DVec3::min, DVec3::max].map(|pick| vertices.iter().copied().reduce(pick).unwrap())
}

fn volume(document: &Document) -> f64 {
    document.elements[0]
        .placed_bodies()
        .map(|body| body.baked().meshes.iter().map(Mesh::volume).sum::<f64>())
        .sum()
}

#[track_caller]
fn assert_extent(document: &Document, low: [f64; 3], high: [f64; 3]) {
    let found = extent(document);
    assert!(
        found[0].abs_diff_eq(low.into(), 0.006) && found[1].abs_diff_eq(high.into(), 0.006),
        "{found:?}"
    );
}

#[test]
fn solids_have_their_volumes() {
    for (item, expected) in [
        ("IFCBLOCK(#6,1.,2.,3.)", 6.0),
        ("IFCSPHERE(#6,5.)", 4.0 / 3.0 * PI * 125.0),
        ("IFCRIGHTCIRCULARCONE(#6,3.,5.)", PI * 25.0),
        ("IFCRIGHTCIRCULARCYLINDER(#6,3.,5.)", PI * 75.0),
        ("IFCRECTANGULARPYRAMID(#6,1.,2.,3.)", 2.0),
        ("IFCSWEPTDISKSOLID(#20,5.,3.,$,$)", PI * 160.0),
        (
            "IFCEXTRUDEDAREASOLIDTAPERED(#30,$,#26,3.,#40);#40=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,4.,4.)",
            36.0,
        ),
        (
            "IFCREVOLVEDAREASOLID(#30,$,#40,3.141592653589793);#40=IFCAXIS1PLACEMENT(#21,#41);#41=IFCDIRECTION((0.,1.,0.))",
            80.0 * PI,
        ),
        ("IFCSECTIONEDSOLIDHORIZONTAL(#20,(#30,#30),(#22,#23))", 48.0),
    ] {
        let (document, report) = with_item(&format!("#100={item};"));
        assert_near(volume(&document) / expected, 1.0, 3e-3, item); // The parts that only other items use are left over.
        assert!(
            codes(&report).iter().all(|code| *code == "not-converted"),
            "{item}"
        );
    }
}

#[test]
fn parametric_profiles_have_their_areas() {
    for (profile, area) in [
        ("ISHAPEPROFILEDEF(.AREA.,$,$,10.,20.,1.,2.,$,$,$)", 56.0),
        (
            "ISHAPEPROFILEDEF(.AREA.,$,$,10.,20.,1.,2.,1.,$,$)",
            60.0 - PI,
        ),
        ("LSHAPEPROFILEDEF(.AREA.,$,$,20.,10.,1.,$,$,$)", 29.0),
        ("TSHAPEPROFILEDEF(.AREA.,$,$,20.,10.,1.,2.,$,$,$,$,$)", 38.0),
        ("USHAPEPROFILEDEF(.AREA.,$,$,20.,10.,1.,2.,$,$,$)", 56.0),
        ("ZSHAPEPROFILEDEF(.AREA.,$,$,20.,10.,1.,2.,$,$)", 56.0),
        ("CSHAPEPROFILEDEF(.AREA.,$,$,20.,10.,1.,3.,$)", 42.0),
        ("TRAPEZIUMPROFILEDEF(.AREA.,$,$,10.,4.,2.,1.)", 14.0),
        ("RECTANGLEHOLLOWPROFILEDEF(.AREA.,$,$,10.,20.,1.,$,$)", 56.0),
        ("ELLIPSEPROFILEDEF(.AREA.,$,$,10.,5.)", 50.0 * PI),
        ("CENTERLINEPROFILEDEF(.AREA.,$,#20,2.)", 20.0),
    ] {
        let (document, _) = with_item(&format!(
            "#100=IFCEXTRUDEDAREASOLID(#40,$,#26,1.);#40=IFC{profile};"
        ));
        assert_near(volume(&document) / area, 1.0, 1e-3, profile);
    }
}

#[test]
fn a_profile_has_its_x_to_the_left_of_the_curve() {
    assert_extent(
        &with_item("#100=IFCSECTIONEDSOLIDHORIZONTAL(#20,(#31,#31),(#22,#23));").0,
        [2.0, 0.0, 0.0],
        [8.0, 3.0, 1.0],
    );
    let mirrored = "#100=IFCSECTIONEDSOLIDHORIZONTAL(#20,(#40,#40),(#22,#23));#40=IFCMIRROREDPROFILEDEF(.AREA.,$,#31,*,$);";
    assert_extent(&with_item(mirrored).0, [2.0, -3.0, 0.0], [8.0, 0.0, 1.0]);
}

#[test]
fn open_cross_profiles_are_joined_by_their_tags() {
    let (document, _) = with_item(
        "#100=IFCSECTIONEDSURFACE(#20,(#22,#23),(#40,#41));
        #40=IFCOPENCROSSPROFILEDEF(.CURVE.,$,.T.,(4.),(0.),('axis','edge'),$);
        #41=IFCOPENCROSSPROFILEDEF(.CURVE.,$,.T.,(4.,2.),(0.,-0.7853981633974483),('axis','edge','toe'),$);",
    );
    assert_extent(&document, [2.0, 0.0, -2.0], [8.0, 6.0, 0.0]);
    let area: f64 = document.elements[0].bodies[0]
        .shape
        .meshes
        .iter()
        .flat_map(Mesh::corners)
        .map(|[a, b, c]| (b - a).cross(c - a).z.abs() / 2.0)
        .sum();
    assert_near(area, 24.0 + 6.0, 1e-9, "area in plan");
}

#[test]
fn a_clipped_sphere_is_a_closed_half() {
    let (document, report) = with_item(
        "#100=IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,#40,#41);#40=IFCSPHERE(#6,2.);#41=IFCHALFSPACESOLID(#42,.F.);#42=IFCPLANE(#6);",
    );
    assert_extent(&document, [-2.0; 3], [2.0, 2.0, 0.0]);
    let half = 2.0 / 3.0 * PI * 8.0;
    assert_near(volume(&document), half, 0.005 * half, "volume");
    assert!(report.find("shape-approximated").is_none());
}

#[test]
fn a_boolean_that_fails_costs_only_its_own_cut() {
    let (document, report) = with_item(
        "#100=IFCBOOLEANRESULT(.DIFFERENCE.,#101,#42);#101=IFCBOOLEANRESULT(.DIFFERENCE.,#40,#41);
        #40=IFCBLOCK(#6,2.,2.,2.);#42=IFCBLOCK(#6,1.,1.,1.);
        #41=IFCTRIANGULATEDFACESET(#43,$,$,((1,2,3)),$);#43=IFCCARTESIANPOINTLIST3D(((0.,0.,1.),(3.,0.,1.),(0.,3.,1.)),$);",
    );
    assert_near(volume(&document), 7.0, 1e-9, "volume");
    let loss = report.find("shape-approximated").unwrap();
    assert_eq!(loss.subject.as_deref(), Some("M"));
}

#[test]
fn a_grid_placement_lies_where_its_offset_axes_cross() {
    let (document, _) = read(ifc("m", "#10=IFCCOLUMN('0000000000000000000010',$,'C',$,$,#11,$,$,$);#11=IFCGRIDPLACEMENT($,#12,$);
        #12=IFCVIRTUALGRIDINTERSECTION((#13,#14),(1.,2.,3.));#13=IFCGRIDAXIS('A',#15,.T.);#14=IFCGRIDAXIS('1',#16,.T.);
        #15=IFCPOLYLINE((#7,#17));#16=IFCPOLYLINE((#17,#18));#17=IFCCARTESIANPOINT((10.,0.));#18=IFCCARTESIANPOINT((10.,5.));"));
    assert_eq!(
        document.elements[0].placement.frame.unwrap().translation,
        DVec3::new(8.0, 1.0, 3.0)
    );
}

#[test]
fn a_product_of_unknown_class_comes_through() {
    let (document, _) = read(ifc("mm", "#10=IFCSNOWFENCE('0000000000000000000010',$,'F',$,$,#11,#14,'T7',.TALL.);#11=IFCLOCALPLACEMENT($,#12);
        #12=IFCAXIS2PLACEMENT3D(#13,$,$);#13=IFCCARTESIANPOINT((1000.,0.,0.));#14=IFCPRODUCTDEFINITIONSHAPE($,$,(#15));
        #15=IFCSHAPEREPRESENTATION(#5,'Body','CSG',(#16));#16=IFCBLOCK(#6,1000.,2000.,3000.);
        #17=IFCRELDEFINESBYPROPERTIES('0000000000000000000017',$,$,$,(#10),#18);#18=IFCPROPERTYSET('0000000000000000000018',$,'Fence',$,(#19));
        #19=IFCPROPERTYSINGLEVALUE('Mesh',$,IFCLENGTHMEASURE(50.),$);"));
    for document in [through(&document, &["ifc"]).0, document] {
        let fence = &document.elements[0];
        assert_eq!(
            (
                fence.name(),
                fence.class.name.as_str(),
                fence.predefined_type()
            ),
            ("F", "IfcSnowfence", Some("TALL"))
        );
        assert_eq!(fence.details.number("Fence", "Mesh"), Some(0.05));
        assert_extent(&document, [1.0, 0.0, 0.0], [2.0, 2.0, 3.0]);
    }
}

#[test]
fn a_polygon_with_two_heights_becomes_a_solid_of_its_class() {
    let (document, _) = read(
        r#"{"type":"FeatureCollection","crs":null,"features":[{"type":"Feature",
        "properties":{"class":"IfcSlab","predefined_type":"FLOOR","z_min":5,"z_max":7,"Slab.Finish":"brushed"},
        "geometry":{"type":"Polygon","coordinates":[[[0,0],[4,0],[4,4],[0,4],[0,0]],[[1,1],[1,2],[2,2],[2,1],[1,1]]]}}]}"#,
    );
    let (document, _) = through(&document, &["geojson", "ifc"]);
    assert_eq!(
        (
            document.elements[0].class.name.as_str(),
            document.elements[0].predefined_type()
        ),
        ("IfcSlab", Some("FLOOR"))
    );
    assert_eq!(
        document.elements[0].details.property("Slab", "Finish"),
        Some(&"brushed".into())
    );
    assert_extent(&document, [0.0, 0.0, 5.0], [4.0, 4.0, 7.0]);
    assert_near(volume(&document), 30.0, 1e-9, "volume");
}

#[test]
#[ignore = "needs the reference files"]
fn the_first_sleeper_lies_at_its_published_position() {
    for name in ["explicit", "implicit"] {
        let (document, _) = open(corpus(&format!(
            "ifc/4x3/ACCA_sleepers-linear-placement-cant-{name}.ifc"
        )));
        let sleeper = document
            .elements
            .iter()
            .find(|element| element.name() == "Sleeper_01")
            .unwrap();
        let apart = sleeper
            .placement
            .frame
            .unwrap()
            .translation
            .distance(DVec3::new(424.999957, -0.034722, 0.25));
        assert_near(apart, 0.0, MILLIMETRE, name);
    }
}

#[test]
#[ignore = "needs the reference files"]
fn placements_agree_with_the_fallbacks_that_files_carry() {
    // The files beside the ontologies show single features of STEP, and some hold no object.
    let differing: Vec<_> = files(&corpus(""), ".ifc")
        .into_iter()
        .filter(|path| !path.starts_with(corpus("ifcowl")))
        .filter(|path| {
            open(path)
                .1
                .entries()
                .iter()
                .any(|entry| entry.code.starts_with("placement-fallback"))
        })
        .collect();
    // That file is in millimetres, and gives its fallback in metres.
    assert_eq!(differing, [corpus("ifc/4x1/xbim_alignment_test_v2.ifc")]);
}
