import datetime
import io
import re
from importlib.util import find_spec
from pathlib import Path

import pytest
import typst
from lxml import etree
from pypdf import PdfReader

from hil import InputError
from hil.analysis import PointResult
from hil.config import Bench
from hil.report import _fonts, _strips, render_certificate, standards_warnings
from hil.storage._manifest import SourceRun
from tests.hil.report.runs import QUANTITIES, bench_data, make_run, measured, pages, quantity

NAMESPACES = {"dcc": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
AWKWARD = "=#panic() $x$ <b> & \"q\" 'r' *s* @t \\u // Ærø Dvořák 한국표준"
FAILED = PointResult(name="lost", status="failed", reason="meter said \x00 and overloaded")
LOGO = (
    '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30"><text y="20" '
    'font-family="Libertinus Serif">OURLOGO</text></svg>'
)


@pytest.fixture(scope="module")
def schema():
    folder = Path(find_spec("dcclib").origin).parent
    return etree.XMLSchema(file=str(folder / "validation/schema/dcc/v3.3.0.xsd"))


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    """A simulated run with no details given."""
    points = [measured("first"), FAILED, measured("third", warnings=["hum on L1"])]
    run, results = make_run(tmp_path_factory.mktemp("bare"), points)
    run.manifest.warnings.append("The run was resumed.")
    return render_certificate(run, results)


@pytest.fixture
def no_system_fonts(monkeypatch):
    bundled = _fonts._fonts(False)
    monkeypatch.setattr(_fonts, "_fonts", lambda system: bundled)


def find(files, path):
    return etree.fromstring(files["certificate.xml"]).xpath(path, namespaces=NAMESPACES)


def both(files):
    return " ".join(pages(files)), " ".join(find(files, "//text()"))


def real_bench(due=datetime.date(2024, 2, 29)):
    bench = bench_data() | {"visa": "@py"}
    standards = [bench["clock"], *bench["meter"], *bench["shunt"], bench["counter"]]
    for number, standard in enumerate(standards):
        standard["certificate"] = {"number": f"CAL-{number}", "issuer": "KRISS"}
        standard["certificate"] |= {"date": "2023-03-01", "due": due}
    return bench


def test_every_page_is_marked_and_numbered(bare):
    texts = pages(bare)
    for number, text in enumerate(texts, 1):
        assert "SIMULATED" in text
        assert f"Page {number} of {len(texts)}" in text
    assert find(bare, "//dcc:statement/dcc:name/*/text()")[0] == "SIMULATED"


def test_results_are_rounded_and_minor_ones_left_out(bare):
    text = both(bare)[0]
    assert "L1 voltage, rms 230 230.0023 0.0037 V 10 16 µV/V 2.00" in text
    assert "L1 reactive power 995.929 995.930 0.031 var 1 27 µvar/VA 2.00" in text
    assert "power factor" not in text
    assert "harmonic 2" not in text


def test_the_plan_chooses_the_rows_and_a_power_factor_keeps_seven_places(tmp_path):
    factor = quantity(1 - 5e-11, "1", 1, 1.34e-10, interval=(1 - 2e-10, 1))
    tiny = quantity(2e-9, "V", 0, 1.34e-10, minor=True)
    quantities = QUANTITIES | {"L1.power_factor": factor, "L1.voltage_h2": tiny}
    point = PointResult(name="a", status="measured", quantities=quantities)
    run = make_run(tmp_path, [point], rows=["power_factor", "L1.voltage_h2"])
    pdf, xml = both(render_certificate(*run))
    assert "L1 power factor 1 1.0000000 0.0000010 0.0 1.0 10⁻⁶ 2.00" in pdf
    assert "coverage interval: 0.9999999 to 1.0000000" in pdf
    assert "L1 voltage harmonic 2 0 2.00×10⁻⁹ 1.3×10⁻¹⁰ V" in pdf
    assert ("230.0023" in pdf, "230.0023" in xml) == (False, True)


def test_the_budget_is_in_the_units_of_the_error(bare):
    # 0.6 and 0.8 of the standard uncertainties of frequency, voltage, current, phase, P and Q.
    assert "Repeatability A 0.398 4.80 8.4 0.000135 6.0 8.1" in both(bare)[0]
    assert "Meter gain B 0.531 6.40 11.2 0.000180 8.0 10.8" in both(bare)[0]


def test_faults_dates_and_settings_are_printed(bare):
    for text in both(bare):
        for expected in (
            *("meter said [U+0000] and overloaded", "hum on L1", "The run was resumed."),
            *("2024-02-28", "2024-02-29", "2024-03-04"),
            *("8190.00819", "91.3", "DCV 1000 V", "two-stage"),
        ):
            assert expected in text
    assert PdfReader(io.BytesIO(bare["certificate.pdf"])).metadata.creation_date.year == 2024


def test_only_the_standards_used_are_listed(bare):
    names = find(bare, "//dcc:measuringEquipment/dcc:name/*/text()")
    assert names == ["voltage meter", "current meter", "shunt 5 A", "sample clock"]
    for text in both(bare):
        assert text.count("EXAMPLE values") == 4
        assert "input resistance, input capacitance on DCV 1000 V" in text
        assert "20 A" not in text


def test_missing_details_are_not_invented(bare, schema):
    schema.assertValid(etree.fromstring(bare["certificate.xml"]))
    for detail in ("Certificate number", "Customer", "Ambient temperature", "Authorised by"):
        assert f"{detail} not stated" in pages(bare)[0]
    assert find(bare, "//dcc:customer//dcc:content/text()") == ["not stated"] * 2
    assert find(bare, "//dcc:countryCodeISO3166_1/text()") == ["AQ"]
    assert find(bare, "//dcc:influenceCondition//si:real") == []


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("frequency", r"53.000412 \hertz 0.000070 2.00 0.95"),
        ("L1.voltage_rms", r"230.0023 \volt 0.0037 2.00 0.95"),
        ("L1.current_rms", r"4.99991 \ampere 0.00014 2.00 0.95"),
        ("L1.phase", r"-60.00120 \degree 0.00045 2.00 0.95"),
        ("L1.voltage_thd", r"10.00012 \percent 0.00031 2.00 0.95"),
        ("L1.active_power", r"574.977 \watt 0.023 2.00 0.95"),
        ("L1.reactive_power", r"995.930 \volt\ampere 0.031 2.00 0.95"),
        ("L1.apparent_power", r"1149.990 \volt\ampere 0.037 2.00 0.95"),
        ("L1.power_factor", r"0.9999996 \one 0.00000060 0.9999984 1.0000000 0.95"),
    ],
)
def test_dcc_values_have_d_si_units(bare, name, expected):
    real = find(bare, f"//si:real[si:label='{name}']")[0]
    assert "".join(real.itertext()).split() == [name, *expected.split()]


def test_dcc_gives_setpoint_and_error_in_the_quantitys_unit(bare):
    extra = find(bare, "//dcc:quantity[si:real/si:label='L1.active_power']//dcc:metaData//si:real")
    assert "".join(extra[0].itertext()).split() == ["575", r"\watt"]
    errors = find(bare, "(//dcc:result)[1]//*[@refType='basic_measurementError']/si:real")
    found = {label: rest for label, *rest in ("".join(e.itertext()).split() for e in errors)}
    assert len(found) == len(errors)
    assert found["L1.active_power.error"] == ["-0.023", r"\watt", "0.023", "2.00", "0.95"]


def test_a_real_run_is_traceable_until_the_due_date(tmp_path):
    for text in both(render_certificate(*make_run(tmp_path, [measured("a")], real_bench()))):
        assert "are traceable to the SI" in text
        assert "CAL-6" in text
        assert not re.search("simulated|example|overdue|unfinished", text, re.IGNORECASE)


def test_an_overdue_standard_breaks_traceability(tmp_path):
    bench = real_bench()
    bench["meter"][0]["range"][2]["certificate"] = {"number": "OLD", "due": "2024-02-28"}
    for text in both(render_certificate(*make_run(tmp_path, [measured("a")], bench))):
        assert text.count("OVERDUE") == 1
        assert "voltage meter on DCV 1000 V is overdue: it was due on 2024-02-28" in text
        assert "Traceability to the SI is not established" in text


@pytest.mark.parametrize(
    ("certificate", "reason"),
    [
        ({"number": "N"}, "no date of calibration"),
        ({"number": "N", "due": "2030-01-01"}, "no date of calibration"),
        ({"date": "2024-01-01"}, "no certificate number"),
        ({"number": "N", "date": "2024-02-29"}, "dated after the measurement"),  # its second day
        ({"number": "N", "date": "2024-01-01", "example": True}, "example values"),
    ],
)
def test_a_range_needs_a_number_and_a_date_not_after_the_run(tmp_path, certificate, reason):
    bench = real_bench()
    bench["meter"][0]["range"][2]["certificate"] = certificate
    for text in both(render_certificate(*make_run(tmp_path, [measured("a")], bench))):
        assert "are traceable" not in text
        assert f"certificate for voltage meter on DCV 1000 V ({reason})." in text
    assert len(standards_warnings(Bench.model_validate(bench), datetime.date(2024, 2, 28))) == 1


def test_only_the_standards_used_count_and_the_day_itself_will_do(tmp_path):
    bench = real_bench()
    bench["clock"]["certificate"] = {"number": "N", "date": "2024-02-28"}
    bench["shunt"][0]["certificate"] = bench["meter"][0]["range"][0]["certificate"] = {}
    for text in both(render_certificate(*make_run(tmp_path, [measured("a")], bench))):
        assert "are traceable to the SI" in text


def test_warnings_before_a_run():
    bench = Bench.model_validate(real_bench())
    assert standards_warnings(bench, datetime.date(2024, 2, 29)) == []
    assert len(standards_warnings(bench, datetime.date(2024, 3, 1))) == 9
    (warning,) = standards_warnings(Bench.model_validate(bench_data()), datetime.date(2024, 3, 1))
    assert re.match("Example values .*voltage meter.*shunt 20 A.*sample clock", warning)


def test_a_replay_names_its_source_and_renders_the_same_twice(tmp_path):
    run, results = make_run(tmp_path, [measured("a")])
    changes = ["method 4psf"]
    run.manifest.source = SourceRun(id="R1", folder="x", certificate_number="C7", changes=changes)
    files = render_certificate(run, results)
    for text in both(files):
        assert re.search(r"run R1 \(certificate C7\).*Changes: method 4psf", text)
    assert render_certificate(run, results) == files


def test_a_run_with_nothing_measured_still_has_a_certificate(tmp_path, schema):
    run, results = make_run(tmp_path, [FAILED])
    run.manifest.points[0].status = "pending"
    files = render_certificate(run, results)
    schema.assertValid(etree.fromstring(files["certificate.xml"]))
    assert "The run is unfinished. Point 1 could not be measured" in pages(files)[0]


def test_200_points_paginate_with_headings(tmp_path):
    few = dict(list(QUANTITIES.items())[:4])
    points = [
        PointResult(name=f"load {number}", status="measured", quantities=few)
        for number in range(1, 201)
    ]
    texts = pages(render_certificate(*make_run(tmp_path, points)))
    tables = [text for text in texts if "Quantity Set Measured" in text]
    assert all(re.search(r"Unit k (\d+) load \1 Frequency", text) for text in tables)
    assert sum(text.count("230 230.0023") for text in tables) == 200
    assert all("SIMULATED" in text for text in texts)
    assert len(texts) - len(tables) <= 7


def test_a_table_typeset_in_parts_reads_like_one_typeset_whole(tmp_path, monkeypatch):
    tiny = {"L1.current_dc": quantity(5e-10, "A", 0, 1.34e-10)}
    many = {f"L1.voltage_h{k}": quantity(k / 7, "V", k / 7.001, 1e-4 * k) for k in range(2, 80)}
    points = [measured("a", warnings=["hum"]), FAILED] + [
        PointResult(name=name, status="measured", quantities=quantities)
        for name, quantities in (("two pages", QUANTITIES | many), ("tiny", tiny))
    ]
    run, results = make_run(tmp_path, points, rows="all")

    def table():
        """Without headings and footers, since a long point may break at another row."""
        text = " ".join(pages(render_certificate(run, results)))
        text = text[text.index("Quantity Set Measured") : text.index("Annex")]
        return re.sub(r"Run 2024.*?Unit k 3 two pages ", "", text)

    whole = table()
    monkeypatch.setattr(_strips, "_ROWS_A_BATCH", 40)
    assert table() == whole
    assert all(part in whole for part in ("harmonic 79", "1.3×10⁻¹⁰", "hum", "coverage interval"))


def with_letterhead(folder, key, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    bench = bench_data()
    bench["laboratory"][key] = str(folder / name)
    return make_run(folder, [measured("a")], bench, customer="ACME")


def test_a_logo_is_shown(tmp_path):
    files = render_certificate(*with_letterhead(tmp_path, "logo", "ours.svg", LOGO))
    assert "OURLOGO" in pages(files)[0]


def test_a_labs_template_gets_the_data_and_keeps_the_mark(tmp_path):
    template = '#let data = json("/data.json")\nFor #data.customer.name #pagebreak() Two'
    texts = pages(render_certificate(*with_letterhead(tmp_path, "template", "t.typ", template)))
    assert "For ACME" in texts[0]
    assert ["SIMULATED" in text for text in texts] == [True, True]


@pytest.mark.parametrize(
    ("key", "name", "text", "message"),
    [
        ("template", "t.typ", "a\n#nonsense", r"template\.typ, line 2: unknown variable: nonsense"),
        ("logo", "l.png", "not a picture", r"logo\.png: not a usable logo"),
    ],
)
def test_a_bad_letterhead_is_named(tmp_path, key, name, text, message):
    with pytest.raises(InputError, match=message):
        render_certificate(*with_letterhead(tmp_path, key, name, text))


def test_a_template_that_needs_a_package_never_reaches_typst(tmp_path, monkeypatch):
    monkeypatch.setattr(typst, "compile", lambda *_, **__: b"")
    with pytest.raises(InputError, match="no network"):
        render_certificate(*with_letterhead(tmp_path, "template", "t.typ", '#import "@local/a:1"'))


def test_a_lost_logo_is_named(tmp_path):
    run, results = with_letterhead(tmp_path, "logo", "ours.svg", LOGO)
    (run.path / "logo.svg").unlink()
    with pytest.raises(InputError, match=r"logo\.svg: cannot be read"):
        render_certificate(run, results)
