"""The certificate as a Digital Calibration Certificate: DCC 3.3.0 with D-SI 2.2.1."""

import re
from typing import Any

from lxml import etree
from lxml.builder import ElementMaker

_NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
dcc = ElementMaker(namespace=_NAMESPACES["dcc"], nsmap=_NAMESPACES)
si = ElementMaker(namespace=_NAMESPACES["si"], nsmap=_NAMESPACES)

Element = Any
Content = dict[str, Any]

MISSING = "not stated"
# The schema demands a country. ISO 3166 assigns this code to none.
NO_COUNTRY = "ZZ"

# D-SI has no var: like the volt-ampere, it is the product of two units.
_UNITS = {
    "Hz": r"\hertz",
    "V": r"\volt",
    "A": r"\ampere",
    "W": r"\watt",
    "var": r"\volt\ampere",
    "VA": r"\volt\ampere",
    "°": r"\degree",
    "°C": r"\degreecelsius",
    "%": r"\percent",
    "": r"\one",
}


def render_dcc(content: Content) -> bytes:
    root = dcc.digitalCalibrationCertificate(
        _administrative(content),
        dcc.measurementResults(_measurement(content)),
        schemaVersion="3.3.0",
    )
    whole = etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)
    head, indent, tail = re.split(rb"( *)<dcc:results/>\n", whole)
    # A point at a time, since a tree takes ten times the memory of its text.
    parts = [head, indent, b"<dcc:results>\n"]
    for point in content["results"]["points"]:
        results = dcc.results(_point(point))
        etree.indent(results, level=len(indent) // 2)
        parts.append(b"".join(etree.tostring(results, encoding="UTF-8").splitlines(True)[1:-1]))
    return b"".join((*parts, indent, b"</dcc:results>\n", tail))


def _text(tag: str, *paragraphs: str | None) -> Element:
    return dcc(tag, *(dcc.content((p or "").strip() or MISSING, lang="en") for p in paragraphs))


def _optional(tag: str, text: str | None) -> list[Element]:
    return [dcc(tag, text)] if text else []


def _identification(issuer: str, name: str, value: str | None) -> Element:
    return dcc.identification(dcc.issuer(issuer), dcc.value(value or MISSING), _text("name", name))


def _contact(tag: str, party: Content) -> Element:
    place = [*_optional("city", party.get("city")), *_optional("countryCode", party["country"])]
    if party["address"] or not place:
        place.append(_text("further", party["address"]))
    return dcc(tag, _text("name", party["name"]), dcc.location(*place))


def _administrative(content: Content) -> Element:
    software, laboratory = content["software"], content["laboratory"]
    place = (content["place"] or "").lower()
    return dcc.administrativeData(
        dcc.dccSoftware(
            dcc.software(_text("name", software["name"]), dcc.release(software["version"]))
        ),
        dcc.coreData(
            dcc.countryCodeISO3166_1(laboratory["country"] or NO_COUNTRY),
            dcc.usedLangCodeISO639_1("en"),
            dcc.mandatoryLangCodeISO639_1("en"),
            dcc.uniqueIdentifier(content["number"] or content["run"]),
            dcc.identifications(
                _identification("calibrationLaboratory", "Certificate number", content["number"]),
                _identification("calibrationLaboratory", "Run", content["run"]),
            ),
            *_optional("receiptDate", content["received"]),
            dcc.beginPerformanceDate(content["started"]),
            dcc.endPerformanceDate(content["finished"]),
            dcc.performanceLocation(place if place in ("laboratory", "customer") else "other"),
            *_optional("issueDate", content["issued"]),
        ),
        dcc.items(_item(content["item"])),
        dcc.calibrationLaboratory(_contact("contact", laboratory)),
        dcc.respPersons(
            dcc.respPerson(
                dcc.person(_text("name", content["signatory"])),
                dcc.role("Authorised signatory"),
                dcc.mainSigner("true"),
            ),
            dcc.respPerson(dcc.person(_text("name", content["operator"])), dcc.role("Operator")),
        ),
        _contact("customer", content["customer"]),
        _statements(content),
    )


def _item(item: Content) -> Element:
    return dcc.item(
        _text("name", item["name"]),
        _text("description", f"Condition: {item['condition'] or MISSING}"),
        dcc.manufacturer(_text("name", item["manufacturer"])),
        *_optional("model", item["model"]),
        dcc.identifications(
            _identification("manufacturer", "Serial number", item["serial"]),
            _identification("manufacturer", "Identity reported on the bus", item["identity"]),
        ),
    )


def _statements(content: Content) -> Element:
    no_country = f"The laboratory's country is {MISSING}; the code {NO_COUNTRY} stands for none."
    statements = [
        ("SIMULATED", content["simulated"]),
        *(("Notice", notice) for notice in content["notices"]),
        ("Calibrator's units", content["calibrator"]),
        ("Source run", content["source"]),
        ("Accreditation", content["laboratory"]["accreditation"]),
        ("Country", None if content["laboratory"]["country"] else no_country),
        ("Place of calibration", content["place"] or MISSING),
        ("Traceability", content["traceability"]),
        ("Uncertainty", content["uncertainty"]),
        ("Assumptions", _assumptions(content["assumptions"])),
        ("Accredited capability", content["capability"]),
        ("Errors", content["errors"]),
        ("Decision rule", content["decision_rule"]),
        ("Remarks", content["remarks"]),
        ("Scope", content["scope"]),
    ]
    return dcc.statements(
        *(
            dcc.statement(_text("name", name), _text("declaration", text))
            for name, text in statements
            if text
        ),
        *([_overall(content["conformity"])] if content["conformity"] else []),
    )


def _assumptions(assumed: Content | None) -> str | None:
    if assumed is None:
        return None
    return "\n".join([assumed["text"], *(f"{r['of']}: {r['figures']}." for r in assumed["rows"])])


def _overall(conformity: Content) -> Element:
    """The schema has no word for incomplete, so that is said in the text alone."""
    verdict = conformity["verdict"]
    return dcc.statement(
        _text("name", "Conformity"),
        _text("declaration", f"{verdict.capitalize()}. {conformity['statement']}"),
        *_optional("conformity", None if verdict == "incomplete" else verdict),
        refType="basic_conformity",
    )


def _measurement(content: Content) -> Element:
    title = content["title"] or "Calibration results"
    equipment = [_equipment(standard) for standard in content["standards"]]
    return dcc.measurementResult(
        _text("name", f"SIMULATED: {title}" if content["simulated"] else title),
        dcc.usedMethods(
            dcc.usedMethod(_text("name", "Sampling"), _text("description", *content["method"])),
            *(_capture(capture) for capture in content["captures"]),
        ),
        *([dcc.measuringEquipments(*equipment)] if equipment else []),
        dcc.influenceConditions(
            _condition("Ambient temperature", content["temperature"], "°C"),
            _condition("Relative humidity", content["humidity"], "%"),
        ),
        dcc.results(),
    )


def _capture(capture: Content) -> Element:
    channels = [
        "{channel}: {range}, aperture {aperture} µs, {format}".format(**channel)
        + (f", shunt {channel['shunt']}" if channel["shunt"] else "")
        for channel in capture["channels"]
    ]
    size = f"{capture['size']} samples at {capture['sample_rate']} S/s"
    name = f"Capture settings for points: {capture['points']}"
    return dcc.usedMethod(_text("name", name), _text("description", size, *channels))


def _equipment(standard: Content) -> Element:
    given = {key: value or MISSING for key, value in standard.items()}
    notes = [
        standard["use"],
        "Certificate: {number}; issuer: {issuer}; date: {date}; due: {due}".format(**given),
        standard["example"] and "EXAMPLE values, not a calibration",
        standard["overdue"] and "OVERDUE",
        standard["postdated"] and "DATED AFTER THE MEASUREMENT",
        standard["assumed"] and f"From the data sheet: {standard['assumed']}",
    ]
    return dcc.measuringEquipment(
        _text("name", standard["name"]),
        _text("description", *filter(None, notes)),
        *_optional("model", standard["model"]),
        dcc.identifications(_identification("manufacturer", "Serial number", standard["serial"])),
    )


def _condition(name: str, stated: Content | None, unit: str) -> Element:
    if stated is None:
        data = _text("text", None)
    else:
        data = dcc.quantity(_real(stated["value"], unit, _expanded(stated["uncertainty"], "2")))
    return dcc.influenceCondition(_text("name", name), dcc.data(data))


def _point(point: Content) -> Element:
    data = [each for row in point["rows"] for each in _quantities(row)]
    notes = list(point["warnings"])
    if point["verdict"]:
        notes.append(f"Verdict: {point['verdict']}")
    if point["failure"]:
        data = [_text("text", f"Not measured: {point['failure']}")]
    return dcc.result(
        _text("name", point["name"]),
        *([_text("description", *notes)] if notes else []),
        dcc.data(*data or [_text("text", None)]),
    )


def _quantities(row: Content) -> list[Element]:
    """The measured or reference value; then, if it was compared, any reading and the error."""
    quantities = [_quantity(row)]
    if not (compared := row["comparison"]):
        return quantities
    if compared["reading"]:
        reading = _real(compared["reading"], row["unit"])
        quantities.append(_labelled(row, "reading", reading, "basic_measuredValue"))
    uncertainty = _expanded(compared["error_uncertainty"], row["coverage_factor"])
    real = _real(compared["error"], row["unit"], uncertainty)
    error = _labelled(row, "error", real, "basic_measurementError")
    if compared["verdict"]:
        error.append(dcc.measurementMetaData(_conformity(compared, row["unit"])))
    return [*quantities, error]


def _labelled(row: Content, part: str, real: Element, kind: str) -> Element:
    real.insert(0, si.label(f"{row['name']}.{part}"))
    return dcc.quantity(_text("name", f"{row['label']}: {part}"), real, refType=kind)


def _conformity(compared: Content, unit: str) -> Element:
    limits = {"tolerance": compared["limit"]}
    accepted = compared["acceptance_limit"] or compared["limit"]
    # A guard band wider than the tolerance leaves no interval to accept.
    if float(accepted) > 0:
        limits["acceptance"] = accepted
    data = [
        dcc.quantity(
            _text("name", f"{side} {kind} limit"),
            _real(sign + limit, unit),
            refType=f"basic_{kind}Limit{side}",
        )
        for kind, limit in limits.items()
        for side, sign in (("Lower", "-"), ("Upper", ""))
    ]
    if ratio := compared["test_uncertainty_ratio"]:
        data.append(dcc.quantity(_text("name", "Test uncertainty ratio"), _real(ratio, "")))
    return dcc.metaData(
        dcc.conformity(compared["verdict"]), dcc.data(*data), refType="basic_conformity"
    )


def _quantity(row: Content) -> Element:
    if row["interval"]:
        uncertainty = si.coverageIntervalMU(
            si.valueStandardMU(row["standard_uncertainty"]),
            si.intervalMin(row["interval"][0]),
            si.intervalMax(row["interval"][1]),
            si.coverageProbability("0.95"),
        )
    else:
        uncertainty = _expanded(row["uncertainty"], row["value_coverage_factor"])
    measured = _real(row["measured"], row["unit"], uncertainty)
    measured.insert(0, si.label(row["name"]))
    kind = "basic_referenceValue" if row["reading"] else "basic_measuredValue"
    quantity = dcc.quantity(_text("name", row["label"]), measured, refType=kind)
    notes = []
    if row["setpoint"] and not row["reading"]:
        setpoint = dcc.quantity(
            _text("name", "Set value"),
            _real(row["setpoint"], row["unit"]),
            refType="basic_nominalValue",
        )
        error = dcc.quantity(
            _text("name", "Error, measured minus set"),
            _real(row["difference"], row["unit"]),
            refType="basic_measurementError",
        )
        notes.append(dcc.metaData(dcc.data(setpoint, error)))
    if row["outside_scope"]:
        declaration = _text("declaration", "Outside the laboratory's accredited scope")
        notes.append(dcc.metaData(declaration, dcc.valid("false"), refType="basic_isInCMC"))
    if notes:
        quantity.append(dcc.measurementMetaData(*notes))
    return quantity


def _expanded(uncertainty: str, factor: str) -> Element:
    return si.expandedMU(
        si.valueExpandedMU(uncertainty), si.coverageFactor(factor), si.coverageProbability("0.95")
    )


def _real(value: str, unit: str, uncertainty: Element | None = None) -> Element:
    real = si.real(si.value(value), si.unit(_UNITS[unit]))
    if uncertainty is not None:
        real.append(si.measurementUncertaintyUnivariate(uncertainty))
    return real
