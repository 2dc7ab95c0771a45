"""ifcOWL, read with rdflib."""

import json

import ifcopenshell
import pytest
import rdflib
import shapely
from rdflib.compare import isomorphic
from rdflib.namespace import DCTERMS, GEO, OWL, RDF, RDFS, SKOS
from support import TUNNEL, attempt, convert, corpus, features, reported

IFC = rdflib.Namespace("https://w3id.org/ifc/IFC4X3_ADD2#")
EXPRESS = rdflib.Namespace("https://w3id.org/express#")
BASE = "https://example.org/line/"


def structure(path):
    """The graph with no names for its nodes, and no version in its ontology's."""

    def plain(term):
        if isinstance(term, rdflib.Literal):
            return rdflib.Literal(term.toPython())
        namespace, _, name = term.rpartition("#")
        return rdflib.URIRef(f"urn:{name}") if namespace else rdflib.BNode(term.rpartition("/")[2])

    graph = rdflib.Graph()
    for subject, predicate, value in rdflib.Graph().parse(path):
        if OWL.imports not in (predicate, value) and value != OWL.Ontology:
            graph.add((plain(subject), plain(predicate), plain(value)))
    return graph


@pytest.mark.parametrize("source", corpus("ifcowl/*.ifc"))
def test_the_published_pairs_agree_with_ours_in_structure(source, tmp_path):
    expected = structure(source.with_suffix(".ttl"))
    assert len(expected) > 2
    assert isomorphic(structure(convert(source, tmp_path / "out.ttl")), expected)


def test_every_instance_is_a_node_and_every_element_has_its_iri_and_footprint(tmp_path):
    graph = rdflib.Graph().parse(convert(TUNNEL, tmp_path / "out.ttl", "--base-iri", BASE, "--strict"))
    model = ifcopenshell.open(str(convert(TUNNEL, tmp_path / "out.ifc")))
    for name in {each.is_a() for each in model}:
        assert len(set(graph.subjects(RDF.type, IFC[name]))) == len(model.by_type(name, include_subtypes=False)), name
    for feature in features(convert(TUNNEL, tmp_path / "out.geojson"), "element"):
        node = rdflib.URIRef(BASE + feature["properties"]["id"])
        assert str(graph.value(graph.value(node, IFC.name_IfcRoot), EXPRESS.hasString)) == feature["properties"]["name"]
        footprint = shapely.from_wkt(graph.value(graph.value(node, GEO.hasGeometry), GEO.asWKT))
        assert footprint.bounds == pytest.approx(shapely.geometry.shape(feature["geometry"]).bounds, abs=1e-9)


def test_names_stay_text_and_classifications_are_concepts(tmp_path):
    name = 'a" . <urn:x> <urn:y> "\\\n'
    properties = {"name": name, "class": "IfcSignal", "classification:Our> codes": "S/1"}
    mast = {
        "type": "Feature",
        "crs": None,
        "properties": properties,
        "geometry": {"type": "Point", "coordinates": [1, 2, 3]},
    }
    (tmp_path / "in.geojson").write_text(json.dumps(mast))
    entries = reported(tmp_path / "in.geojson", tmp_path / "out.ttl")
    graph = rdflib.Graph().parse(tmp_path / "out.ttl")
    (signal,) = graph.subjects(RDF.type, IFC.IfcSignal)
    assert str(graph.value(signal, RDFS.label)) == name
    assert str(graph.value(graph.value(signal, DCTERMS.subject), SKOS.notation)) == "S/1"
    assert "footprints-left-out" in [each["code"] for each in entries]
    assert attempt("convert", TUNNEL, "-o", tmp_path / "other.ttl", "--base-iri", "urn:a> .").returncode == 2
