// The bundled certificate. A lab's own template replaces this file, and may start as a copy of it.
#import "/style.typ": *
#import "/tables.typ": *
#import "/plots.typ": *

#let shortened(value, length) = {
  let letters = value.replace("\n", ", ").clusters()
  if letters.len() > length { letters.slice(0, length).join() + "…" } else { letters.join() }
}
#let identifier = if data.number == none [Run #data.run] else [Certificate #shortened(data.number, 50)]

#set text(10pt, number-width: "tabular", hyphenate: false)
#set par(leading: 0.55em, spacing: 0.9em)
#set page(
  margin: (x: 20mm, top: 25mm, bottom: 23mm),
  header: context if counter(page).get().first() > 1 {
    set text(8.5pt, fill: muted)
    let laboratory = if data.laboratory.name == none { "Calibration certificate" } else { data.laboratory.name }
    block(inset: (bottom: 4pt), stroke: (bottom: hairline), grid(
      columns: (2fr, 1fr),
      column-gutter: 1em,
      align: (left, right),
      shortened(laboratory, 130), identifier,
    ))
  },
  footer: context {
    set text(8.5pt, fill: muted)
    if data.number != none and counter(page).get().first() == 1 [#identifier · ]
    [Run #data.run · #data.software.name #data.software.version]
    h(1fr)
    [Page #counter(page).display() of #counter(page).final().first()]
  },
)
#show heading: set text(fill: accent)
#show heading.where(level: 1): set text(12pt)
#show heading.where(level: 2): set text(10.5pt)
#show heading: set block(above: 1.5em, below: 0.75em)

#let prose(body) = par(justify: true, body)
#let symbols(body) = {
  show regex("\\b[Uk]\\b"): emph
  prose(body)
}
#let lines(..parts) = parts.pos().filter(part => part != none).map(given).join(linebreak())
#let details(..rows) = grid(
  columns: (42mm, 1fr),
  row-gutter: 7.5pt,
  ..rows.pos().map(((name, value)) => (text(fill: muted, name), value)).flatten(),
)
#let ambient(stated, unit) = if stated == none { given(none) } else [
  (#minus(stated.value) ± #stated.uncertainty) #unit, _k_ = 2
]
#let left-out(count) = if count > 0 [ #count more are left out; their values are in results.csv.]

// Cover
#let laboratory = data.laboratory
#let place-name = (laboratory.city, laboratory.country).filter(part => part != none).join(", ")
#grid(
  columns: (1fr, auto),
  column-gutter: 8mm,
  align: horizon,
  {
    text(14pt, fill: accent, if laboratory.name == none [Laboratory: #given(none)] else {
      strong(given(laboratory.name))
    })
    set text(9pt)
    parbreak()
    if laboratory.address == none [Address: #given(none) \ ]
    lines(laboratory.address, place-name, laboratory.accreditation)
  },
  if data.logo != none { box(width: 50mm, align(right, image(data.logo, height: 18mm, fit: "contain"))) },
)
#line(length: 100%, stroke: rule)
#v(7mm)
#align(center, {
  text(24pt, fill: accent)[#if data.replaces != none [Amended] Calibration Certificate]
  if data.title != none { block(above: 12pt, text(12pt, given(data.title))) }
})
#v(7mm)

#details(
  ([Certificate number], strong(given(data.number))),
  ..if data.replaces != none { (([Replaces], strong(given(data.replaces))),) },
  ([Customer], given(data.customer.name)),
  ([Customer's address], given(data.customer.address) + if data.customer.country != none [, #data.customer.country]),
  ([Item], given(data.item.name)),
  ([Manufacturer], given(data.item.manufacturer)),
  ([Model], given(data.item.model)),
  ([Serial number], given(data.item.serial)),
  ..if data.item.identity != none { (([Identifies itself as], given(data.item.identity)),) },
  ([Condition of the item], given(data.item.condition)),
  ..if data.item_settings != none { (([Settings of the item], given(data.item_settings)),) },
  ([Date of receipt], given(data.received)),
  ([Place of calibration], given(data.place)),
  ([Date of calibration], data.started + if data.finished != data.started [ to #data.finished]),
  ([Ambient temperature], ambient(data.temperature, "°C")),
  ([Relative humidity], ambient(data.humidity, "%")),
  ..if data.calibrator != none { (([Calibrator's units], given(data.calibrator)),) },
  ..if data.source != none { (([Source of the data], given(data.source)),) },
  ..if data.remarks != none { (([Remarks], given(data.remarks)),) },
)

#if data.conformity != none {
  let colour = if data.conformity.verdict == "pass" { good } else { alert }
  block(above: 7mm, width: 100%, stroke: 0.6pt + colour, inset: 8pt, {
    text(11pt, weight: "bold")[Statement of conformity#if data.as_found != none [, as left]: #text(fill: colour, upper(data.conformity.verdict))]
    block(above: 7pt, text(9.5pt, data.conformity.statement))
  })
}

#if data.simulated != none or data.notices != () {
  block(above: 7mm, width: 100%, stroke: (left: 1.5pt + alert), inset: (left: 9pt, y: 3pt), {
    set text(9.5pt)
    if data.simulated != none { par(flag(data.simulated)) }
    for notice in data.notices { par(given(notice)) }
  })
}

#v(1fr)
#block(breakable: false, above: 7mm, {
  let signature(role, value) = [#text(9pt, fill: muted, role) \ #given(value, longest: 24)]
  grid(
    columns: (30mm, 1fr, 1fr),
    column-gutter: 8mm,
    inset: (top: 5pt),
    grid.cell(colspan: 3, v(10mm)),
    signature([Date of issue], data.issued),
    ..(signature([Calibrated by], data.operator), signature([Authorised by], data.signatory)).map(
      grid.cell.with(stroke: (top: 0.4pt)),
    ),
  )
  v(4mm)
  text(8.5pt, fill: muted, prose(data.scope))
})
#pagebreak()

= Method
#for paragraph in data.method { prose(paragraph) }
#if data.captures != () { text(8.5pt, captures-table(data.captures)) }

= Standards and traceability
#prose(data.traceability)
#if data.standards != () { text(8.5pt, standards-table(data.standards)) }
#for each in data.standards.filter(each => each.assumed != none) {
  par(text(8.5pt)[#capital(each.name), from the data sheet and not calibrated: #each.assumed.])
}

= Uncertainty
#symbols(data.uncertainty)
#if data.assumptions != none [
  == Assumptions
  #block(sticky: true, prose(data.assumptions.text))
  #if data.assumptions.rows != () { text(8.5pt, assumptions-table(data.assumptions.rows)) }
]

= Decision rule
#symbols(data.decision_rule)

#let found = data.as_found
#if found != none {
  pagebreak(weak: true)
  [= Results as found]
  details(
    ([Run], found.run + if found.number != none [, certificate #given(found.number)]),
    ([Date of calibration], found.started + if found.finished != found.started [ to #found.finished]),
    ([Ambient temperature], ambient(found.temperature, "°C")),
    ([Relative humidity], ambient(found.humidity, "%")),
    ..if found.item_settings != data.item_settings { (([Settings of the item], given(found.item_settings)),) },
    ..if found.conformity != none { (([Conformity], [*#upper(found.conformity.verdict).* #found.conformity.statement]),) },
  )
  for notice in found.notices.filter(each => each not in data.notices) { par(given(notice)) }
  if (found.standards, found.traceability) != (data.standards, data.traceability) {
    prose(found.traceability)
    if found.standards != () { text(8.5pt, standards-table(found.standards)) }
  }
  if found.conformity != none and found.decision_rule != data.decision_rule { symbols(found.decision_rule) }
  if found.capability != none { symbols(found.capability) }
  text(8.5pt, results-table(found.results))
}

#pagebreak(weak: true)
= Results #if found != none [as left]
#let keys = data.results.columns.map(column => column.key)
#symbols({
  data.errors
  if "limit" in keys [ Limits are in the unit of the error.]
  if "acceptance_limit" in keys [ “Accept” is the limit less the guard band.]
})
#if data.capability != none { symbols(data.capability) }
#text(8.5pt, results-table(data.results))

#let annex = data.annex
#if annex.errors != () or annex.spectra != () or annex.budgets != () or annex.monte_carlo != none {
  pagebreak(weak: true)
  [= Annex]
}
#if annex.errors != () [
  == Errors
  #block(sticky: true)[
    #if data.job == "meter" [Reading minus reference,] else [Measured minus set,]
    with the expanded uncertainty as bars.
    #if "limit" in keys [Red lines are the limits, and a red mark is a result that failed.]
    #if "acceptance_limit" in keys [Dashed lines are the acceptance limits.]
    #left-out(annex.errors_left_out)
  ]
  #plot-grid(annex.errors, error-plot)
]
#if annex.spectra != () [
  == Spectra
  #block(sticky: true)[
    Levels are relative to the fundamental. Dark bars were set; grey bars are residues and
    noise.#left-out(annex.spectra_left_out)
  ]
  #plot-grid(annex.spectra, spectrum)
]
#if annex.budgets != () [
  == Uncertainty budgets
  #block(sticky: true)[
    Standard uncertainties #if data.job == "meter" [of the errors] at the first point, and at points where a main quantity is least certain.
    A contribution that rounds to zero is left blank. The file results.json holds the budget of every
    quantity at every point.
  ]
  #for budget in annex.budgets { text(8.5pt, budget-table(budget)) }
]

#if annex.monte_carlo != none [
  == Monte Carlo cross-check
  #block(sticky: true)[#annex.monte_carlo.summary#left-out(annex.monte_carlo.left_out)]
  #text(8pt, monte-carlo-table(annex.monte_carlo))
]

// Takes no room, so that it never stands alone on a page.
#place(center, dy: 3.5mm, text(9pt, fill: muted)[End of certificate])
