//! IFC files that are valid in form, with hostile numbers in their solids and booleans.

/// Ordinary sizes come several times, so that most solids are made and then meet each other.
const NUMBERS: [&str; 32] = [
    "1.",
    "2.",
    "0.5",
    "3.",
    "0.25",
    "1.",
    "2.",
    "0.1",
    "1.5",
    "4.",
    "1.",
    "0.5",
    "0.",
    "0.",
    "-1.",
    "-0.5",
    "-0.",
    "1.000001",
    "0.9999999",
    "1.E-6",
    "1.E-9",
    "1.E-300",
    "1.E3",
    "1.E6",
    "1.E9",
    "-1.E9",
    "1.E15",
    "1.E308",
    "-1.E308",
    "3.14159265358979",
    "6.28318530717959",
    "360.",
];
const MAX_DEPTH: u32 = 3;

const HEAD: &str = "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('IFC4X3_ADD2'));ENDSEC;DATA;
#1=IFCPROJECT('0000000000000000000001',$,'P',$,$,$,$,(#6),#3);#2=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#3=IFCUNITASSIGNMENT((#2));#4=IFCCARTESIANPOINT((0.,0.,0.));#5=IFCAXIS2PLACEMENT3D(#4,$,$);
#6=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#5,$);#7=IFCDIRECTION((0.,0.,1.));#8=IFCLOCALPLACEMENT($,#5);
";
const LAST_IN_HEAD: usize = 8;

/// A wall, perhaps with an opening. Each byte makes one choice.
pub fn ifc_file(choices: &[u8]) -> String {
    let mut file = File {
        choices: choices.iter(),
        text: HEAD.to_owned(),
        last: LAST_IN_HEAD,
    };
    let wall = file.product("IFCWALL", 2);
    if file.choose(2) == 1 {
        let opening = file.product("IFCOPENINGELEMENT", 3);
        file.add(
            &format!("IFCRELVOIDSELEMENT('0000000000000000000004',$,$,$,{wall},{opening})"),
            0,
        );
    }
    file.text + "ENDSEC;END-ISO-10303-21;"
}

/// In these patterns `<n>` is a number, `<i>` an index, and any other word in angle brackets an instance of that kind.
const SOLIDS: &[&str] = &[
    "IFCBLOCK(<frame>,<n>,<n>,<n>)",
    "IFCEXTRUDEDAREASOLID(<profile>,<frame>,<direction>,<n>)",
    "IFCEXTRUDEDAREASOLIDTAPERED(<profile>,<frame>,<direction>,<n>,<profile>)",
    "IFCREVOLVEDAREASOLID(<profile>,<frame>,<axis>,<n>)",
    "IFCSWEPTDISKSOLID(<path>,<n>,$,$,$)",
    "IFCSWEPTDISKSOLID(<path>,<n>,<n>,<n>,<n>)",
    "IFCFIXEDREFERENCESWEPTAREASOLID(<profile>,<frame>,<path>,$,$,<direction>)",
    "IFCSPHERE(<frame>,<n>)",
    "IFCRIGHTCIRCULARCONE(<frame>,<n>,<n>)",
    "IFCRIGHTCIRCULARCYLINDER(<frame>,<n>,<n>)",
    "IFCRECTANGULARPYRAMID(<frame>,<n>,<n>,<n>)",
    "IFCTRIANGULATEDFACESET(<points>,$,.T.,((1,3,2),(1,2,4),(2,3,4),(<i>,1,4)),$)",
    "IFCPOLYGONALFACESET(<points>,$,(<face>,<face>,<face>),$)",
    "IFCBOOLEANRESULT(.DIFFERENCE.,<solid>,<solid>)",
    "IFCBOOLEANRESULT(.UNION.,<solid>,<solid>)",
    "IFCBOOLEANRESULT(.INTERSECTION.,<solid>,<solid>)",
    "IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,<solid>,<half>)",
];
const PROFILES: &[&str] = &[
    "IFCRECTANGLEPROFILEDEF(.AREA.,$,$,<n>,<n>)",
    "IFCCIRCLEPROFILEDEF(.AREA.,$,$,<n>)",
    "IFCCIRCLEHOLLOWPROFILEDEF(.AREA.,$,$,<n>,<n>)",
    "IFCELLIPSEPROFILEDEF(.AREA.,$,$,<n>,<n>)",
    "IFCROUNDEDRECTANGLEPROFILEDEF(.AREA.,$,$,<n>,<n>,<n>)",
    "IFCISHAPEPROFILEDEF(.AREA.,$,$,<n>,<n>,<n>,<n>,<n>,<n>,<n>)",
    "IFCLSHAPEPROFILEDEF(.AREA.,$,$,<n>,<n>,<n>,<n>,<n>,<n>)",
    "IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,<ring>)",
    "IFCARBITRARYPROFILEDEFWITHVOIDS(.AREA.,$,<ring>,(<ring>))",
];

fn patterns(kind: &str) -> &'static [&'static str] {
    match kind {
        "solid" => SOLIDS,
        "profile" => PROFILES,
        "frame" => &[
            "IFCAXIS2PLACEMENT3D(#4,$,$)",
            "IFCAXIS2PLACEMENT3D(<point>,$,$)",
            "IFCAXIS2PLACEMENT3D(<point>,<direction>,<direction>)",
        ],
        "point" => &["IFCCARTESIANPOINT((<n>,<n>,<n>))"],
        "direction" => &[
            "IFCDIRECTION((0.,0.,1.))",
            "IFCDIRECTION((1.,0.,0.))",
            "IFCDIRECTION((<n>,<n>,<n>))",
        ],
        "axis" => &["IFCAXIS1PLACEMENT(<point>,<direction>)"],
        "half" => &[
            "IFCHALFSPACESOLID(<plane>,.T.)",
            "IFCPOLYGONALBOUNDEDHALFSPACE(<plane>,.F.,<frame>,<ring>)",
        ],
        "plane" => &["IFCPLANE(<frame>)"],
        "face" => &["IFCINDEXEDPOLYGONALFACE((<i>,<i>,<i>,<i>))"],
        "points" => {
            &["IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(<n>,0.,<n>),(<n>,<n>,0.),(<n>,<n>,<n>)),$)"]
        }
        "corners" => &["IFCCARTESIANPOINTLIST2D(((0.,0.),(<n>,0.),(<n>,<n>),(<n>,<n>)),$)"],
        "path" => &[
            "IFCINDEXEDPOLYCURVE(<points>,$,$)",
            "IFCINDEXEDPOLYCURVE(<points>,(IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,4))),$)",
            "IFCCIRCLE(<frame>,<n>)",
        ],
        "ring" => &[
            "IFCINDEXEDPOLYCURVE(<corners>,(IFCLINEINDEX((1,2,3,4,1))),$)",
            "IFCINDEXEDPOLYCURVE(<corners>,(IFCARCINDEX((1,2,3)),IFCLINEINDEX((3,4,1))),$)",
        ],
        _ => unreachable!("no pattern names {kind}"),
    }
}

struct File<'a> {
    choices: std::slice::Iter<'a, u8>,
    text: String,
    /// The number of the last instance.
    last: usize,
}

impl File<'_> {
    fn choose(&mut self, count: usize) -> usize {
        self.choices
            .next()
            .map_or(0, |byte| usize::from(*byte) % count)
    }

    fn product(&mut self, class: &str, id: u32) -> String {
        let body = self.add("IFCSHAPEREPRESENTATION(#6,'Body','CSG',(<solid>))", 0);
        let shape = self.add(&format!("IFCPRODUCTDEFINITIONSHAPE($,$,({body}))"), 0);
        self.add(
            &format!("{class}('{id:022}',$,'Part',$,$,#8,{shape},$,$)"),
            0,
        )
    }

    /// Adds an instance by a pattern, with all that it refers to, and returns its name.
    fn add(&mut self, pattern: &str, depth: u32) -> String {
        let mut instance = String::new();
        for (index, piece) in pattern.split(['<', '>']).enumerate() {
            match piece {
                _ if index % 2 == 0 => instance += piece,
                "n" => instance += NUMBERS[self.choose(NUMBERS.len())],
                "i" => instance += &((self.choose(6) + 3) % 6).to_string(),
                "solid" if depth >= MAX_DEPTH => instance += &self.add(SOLIDS[0], depth),
                kind => {
                    let patterns = patterns(kind);
                    let chosen = patterns[self.choose(patterns.len())];
                    instance += &self.add(chosen, depth + 1);
                }
            }
        }
        self.last += 1;
        self.text += &format!("#{}={instance};\n", self.last);
        format!("#{}", self.last)
    }
}
