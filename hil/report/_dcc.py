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
# PTB's checks take only assigned codes, so a simulated laboratory stands in Antarctica.
_SIMULATED_COUNTRY = "AQ"

_ADJUSTMENTS = {"beforeAdjustment": "as found", "afterAdjustment": "as left"}

# D-SI has no var: like the volt-ampere, it is the product of two units.
_UNITS = {
    "Hz": r"\hertz",
    "s": r"\second",
    "V": r"\volt",
    "A": r"\ampere",
    "W": r"\watt",
    "var": r"\volt\ampere",
    "VA": r"\volt\ampere",
    "Wh": r"\watt\hour",
    "varh": r"\volt\ampere\hour",
    "°": r"\degree",
    "°C": r"\degreecelsius",
    "%": r"\percent",
    "": r"\one",
}


def render_dcc(content: Content) -> bytes:
    found = content["as_found"]
    sections = [(content, "afterAdjustment" if found else "")]
    if found:
        sections.insert(0, (content | found | {"captures": []}, "beforeAdjustment"))
    root = dcc.digitalCalibrationCertificate(
        _administrative(content),
        dcc.measurementResults(*(_measurement(*section) for section in sections)),
        schemaVersion="3.3.0",
    )
    whole = etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)
    head, *rest = re.split(rb"( *)<dcc:results/>\n", whole)
    # A point at a time, since a tree takes ten times the memory of its text.
    parts = [head]
    for (section, _), indent, tail in zip(sections, rest[::2], rest[1::2], strict=True):
        parts += [indent, b"<dcc:results>\n"]
        for point in section["results"]["points"]:
            results = dcc.results(_point(point))
            etree.indent(results, level=len(indent) // 2)
            lines = etree.tostring(results, encoding="UTF-8").splitlines(True)
            parts.append(b"".join(lines[1:-1]))
        parts += [indent, b"</dcc:results>\n", tail]
    return b"".join(parts)


def _text(tag: str, *paragraphs: str | None) -> Element:
    """Each language has one `dcc:content`, so the paragraphs share it."""
    text = "\n".join((each or "").strip() or MISSING for each in paragraphs)
    return dcc(tag, dcc.content(text, lang="en"))


def _software(software: Content) -> Element:
    return dcc.software(_text("name", software["name"]), dcc.release(f"v{software['version']}"))


def _country(content: Content) -> str:
    stand_in = _SIMULATED_COUNTRY if content["simulated"] else NO_COUNTRY
    return content["laboratory"]["country"] or stand_in


def _replacement(replaced: str | None) -> list[Element]:
    """The whole certificate is issued again, which the schema calls a substitution."""
    if not replaced:
        return []
    change = dcc.typeOfChange("substituted"), dcc.replacedUniqueIdentifier(replaced)
    return [dcc.reportAmendedSubstituted(*change)]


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
        dcc.dccSoftware(_software(software)),
        dcc.coreData(
            dcc.countryCodeISO3166_1(_country(content)),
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
            *_replacement(content["replaces"]),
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
    no_country = f"The laboratory's country is {MISSING}; the code {_country(content)} stands in."
    statements = [
        ("SIMULATED", content["simulated"]),
        *(("Notice", notice) for notice in content["notices"]),
        ("Calibrator's units", content["calibrator"]),
        ("Settings of the item", content["item_settings"]),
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


def _measurement(content: Content, adjustment: str) -> Element:
    """`adjustment` is the schema's word for as found or as left, or empty."""
    title = content["title"] or "Calibration results"
    if adjustment:
        title += f", {_ADJUSTMENTS[adjustment]}"
    equipment = [_equipment(standard) for standard in content["standards"]]
    conditions = [
        _condition("Ambient temperature", content["temperature"], "°C", "basic_temperature"),
        _condition("Relative humidity", content["humidity"], "%", "basic_humidityRelative"),
    ]
    if adjustment:
        conditions.append(_adjustment(content, adjustment))
    return dcc.measurementResult(
        _text("name", f"SIMULATED: {title}" if content["simulated"] else title),
        dcc.usedMethods(
            _method("Sampling", content["method"], "basic_calibrationMethod"),
            _method("Uncertainty", [content["uncertainty"]], "basic_methodMeasurementUncertainty"),
            *(_capture(capture) for capture in content["captures"]),
        ),
        dcc.usedSoftware(_software(content["software"])),
        *([dcc.measuringEquipments(*equipment)] if equipment else []),
        dcc.influenceConditions(*conditions),
        dcc.results(),
    )


def _method(name: str, paragraphs: list[str], kind: str) -> Element:
    return dcc.usedMethod(_text("name", name), _text("description", *paragraphs), refType=kind)


def _adjustment(content: Content, status: str) -> Element:
    facts = [f"Run {content['run']}, {content['started']}", *content["notices"]]
    facts += [content["traceability"], content["decision_rule"]]
    if statement := content["conformity"]:
        facts.append(f"{statement['verdict'].capitalize()}. {statement['statement']}")
    return dcc.influenceCondition(
        _text("name", _ADJUSTMENTS[status].capitalize()),
        dcc.status(status),
        dcc.data(_text("text", *facts)),
        refType="basic_adjustment",
    )


def _capture(capture: Content) -> Element:
    channels = [
        "{channel}: {range}, aperture {aperture} µs, {format}".format(**channel)
        + (f", shunt {channel['shunt']}" if channel["shunt"] else "")
        for channel in capture["channels"]
    ]
    size = f"{capture['size']} samples at {capture['sample_rate']} S/s"
    name = f"Capture settings for points: {capture['points']}"
    return _method(name, [size, *channels], "basic_calibrationMethod")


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
        refType="basic_normalUsed",
    )


def _condition(name: str, stated: Content | None, unit: str, kind: str) -> Element:
    if stated is None:
        data = _text("text", None)
    else:
        data = dcc.quantity(_real(stated["value"], unit, _expanded(stated["uncertainty"], "2")))
    return dcc.influenceCondition(_text("name", name), dcc.data(data), refType=kind)


def _point(point: Content) -> Element:
    data = [each for row in point["rows"] for each in _quantities(row)]
    notes = list(filter(None, (point["note"], *point["warnings"])))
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
    """The measured or reference value; then any reading, and the error if there is one."""
    quantities = [_quantity(row)]
    if not (compared := row["comparison"]):
        if row["difference"]:
            uncertainty = _expanded(row["uncertainty"], row["value_coverage_factor"])
            real = _real(row["difference"], row["unit"], uncertainty)
            quantities.append(_labelled(row, "error", real, "basic_measurementError"))
        return quantities
    if compared["reading"]:
        reading = _real(compared["reading"], row["unit"])
        quantities.append(_labelled(row, "reading", reading, "basic_measuredValue"))
    uncertainty = _expanded(compared["error_uncertainty"], row["coverage_factor"])
    real = _real(compared["error"], row["unit"], uncertainty)
    error = _labelled(row, "error", real, "basic_measurementError")
    if compared["verdict"]:
        error.append(dcc.measurementMetaData(_conformity(compared, row["unit"])))
    if row["unit"] not in ("Wh", "varh"):
        return [*quantities, error]
    # An energy depends on how long the test happened to last, and its relative error does not.
    uncertainty = _expanded(row["error_uncertainty"], row["coverage_factor"])
    relative = _real(row["error"], row["error_unit"], uncertainty)
    return [
        *quantities,
        error,
        _labelled(row, "relative error", relative, "basic_measurementError"),
    ]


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
        notes.append(dcc.metaData(dcc.data(setpoint)))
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
