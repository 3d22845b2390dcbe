"""The built-in vocabulary of RDF, RDFS, OWL and XML Schema, and what each name says about the terms beside it."""

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
RDFS = "http://www.w3.org/2000/01/rdf-schema#"
OWL = "http://www.w3.org/2002/07/owl#"
XSD = "http://www.w3.org/2001/XMLSchema#"
SWRL = "http://www.w3.org/2003/11/swrl#"
#: Of the annotations that dllearn writes.
DLLEARN = "urn:dllearn:"
#: A table's namespace begins so, unless the user gives one.
TABLES = DLLEARN + "table/"
BUILT_IN = (RDF, RDFS, OWL, XSD, SWRL)


def _names(namespace: str, names: str) -> frozenset[str]:
    return frozenset(namespace + name for name in names.split())


TYPE = RDF + "type"
FIRST = RDF + "first"
REST = RDF + "rest"
NIL = RDF + "nil"
XML_LITERAL = RDF + "XMLLiteral"
LANG_STRING = RDF + "langString"
LABEL = RDFS + "label"
SUBCLASS_OF = RDFS + "subClassOf"
SUBPROPERTY_OF = RDFS + "subPropertyOf"
DOMAIN = RDFS + "domain"
RANGE = RDFS + "range"
SAME_AS = OWL + "sameAs"
DIFFERENT_FROM = OWL + "differentFrom"
EQUIVALENT_CLASS = OWL + "equivalentClass"
EQUIVALENT_PROPERTY = OWL + "equivalentProperty"
INVERSE_OF = OWL + "inverseOf"
PROPERTY_CHAIN = OWL + "propertyChainAxiom"
STRING = XSD + "string"
BOOLEAN = XSD + "boolean"
INTEGER = XSD + "integer"
DECIMAL = XSD + "decimal"
DOUBLE = XSD + "double"
FLOAT = XSD + "float"
DATE = XSD + "date"
DATE_TIME = XSD + "dateTime"
YEAR = XSD + "gYear"
YEAR_MONTH = XSD + "gYearMonth"
MIN_INCLUSIVE = XSD + "minInclusive"
MAX_INCLUSIVE = XSD + "maxInclusive"

ANNOTATION_PROPERTIES = _names(RDFS, "label comment seeAlso isDefinedBy") | _names(
    OWL, "deprecated versionInfo priorVersion backwardCompatibleWith incompatibleWith"
)

FACET_SYMBOLS = {
    MIN_INCLUSIVE: ">=",
    MAX_INCLUSIVE: "<=",
    XSD + "minExclusive": ">",
    XSD + "maxExclusive": "<",
    XSD + "length": "length",
    XSD + "minLength": "minLength",
    XSD + "maxLength": "maxLength",
    XSD + "pattern": "pattern",
    RDF + "langRange": "langRange",
}

#: With the two of XML Schema that OWL 2 lacks, but OWLAPI reads. Those are kept in an ontology, and never applied.
FACET_NAMES = FACET_SYMBOLS | {XSD + name: name for name in ("totalDigits", "fractionDigits")}

#: What the blank nodes of class expressions, data ranges and lists are made of.
STRUCTURE = (
    frozenset({FIRST, REST, TYPE, INVERSE_OF, *FACET_NAMES})
    | _names(OWL, "intersectionOf unionOf complementOf oneOf onProperty onProperties onClass onDataRange onDatatype")
    | _names(OWL, "someValuesFrom allValuesFrom hasValue hasSelf withRestrictions datatypeComplementOf")
    | _names(OWL, "cardinality minCardinality maxCardinality members distinctMembers")
    | _names(OWL, "qualifiedCardinality minQualifiedCardinality maxQualifiedCardinality")
)

CLASS_AXIOMS = frozenset({SUBCLASS_OF, EQUIVALENT_CLASS}) | _names(
    OWL, "disjointWith disjointUnionOf hasKey intersectionOf unionOf complementOf oneOf"
)
PROPERTY_AXIOMS = frozenset({SUBPROPERTY_OF, DOMAIN, RANGE, EQUIVALENT_PROPERTY, INVERSE_OF, PROPERTY_CHAIN}) | _names(
    OWL, "propertyDisjointWith"
)

#: Predicates whose named object is a class (or a datatype), and those whose named object is a property.
POINTS_AT_CLASS = frozenset({TYPE, SUBCLASS_OF, EQUIVALENT_CLASS, DOMAIN, RANGE}) | _names(
    OWL, "disjointWith complementOf someValuesFrom allValuesFrom onClass"
)
POINTS_AT_PROPERTY = frozenset({SUBPROPERTY_OF, EQUIVALENT_PROPERTY, INVERSE_OF}) | _names(
    OWL, "onProperty propertyDisjointWith"
)
LISTS_CLASSES = _names(OWL, "intersectionOf unionOf disjointUnionOf")
LISTS_PROPERTIES = frozenset({PROPERTY_CHAIN, OWL + "hasKey"})

#: The subject of one of these is part of the schema, not an individual.
SCHEMA_PREDICATES = (STRUCTURE - {TYPE}) | CLASS_AXIOMS | PROPERTY_AXIOMS

CLASS_TYPES = frozenset({RDFS + "Class"}) | _names(OWL, "Class Restriction DeprecatedClass")
OBJECT_PROPERTY_TYPES = _names(OWL, "ObjectProperty InverseFunctionalProperty TransitiveProperty SymmetricProperty") | (
    _names(OWL, "AsymmetricProperty ReflexiveProperty IrreflexiveProperty")
)
PROPERTY_TYPES = (
    OBJECT_PROPERTY_TYPES
    | {RDF + "Property"}
    | _names(OWL, "DatatypeProperty AnnotationProperty FunctionalProperty OntologyProperty DeprecatedProperty")
)
#: An instance of one of these is part of the schema, not an individual.
SCHEMA_TYPES = (
    CLASS_TYPES
    | PROPERTY_TYPES
    | {RDFS + "Datatype", RDF + "List"}
    | _names(OWL, "Ontology DataRange Axiom Annotation AllDifferent AllDisjointClasses AllDisjointProperties")
    | _names(OWL, "NegativePropertyAssertion")
    | _names(SWRL, "Imp Variable AtomList ClassAtom IndividualPropertyAtom DatavaluedPropertyAtom BuiltinAtom")
    | _names(SWRL, "SameIndividualAtom DifferentIndividualsAtom DataRangeAtom Builtin")
)

#: The OWL 2 datatype map. Any other datatype has to be declared.
OWL_DATATYPES = (
    _names(XSD, "decimal integer nonNegativeInteger nonPositiveInteger positiveInteger negativeInteger long int short")
    | _names(XSD, "byte unsignedLong unsignedInt unsignedShort unsignedByte double float string normalizedString token")
    | _names(XSD, "language Name NCName NMTOKEN boolean hexBinary base64Binary anyURI dateTime dateTimeStamp")
    | _names(OWL, "real rational")
    | _names(RDF, "PlainLiteral XMLLiteral langString")
    | {RDFS + "Literal"}
)


def is_built_in(iri: str) -> bool:
    return iri.startswith(BUILT_IN)
