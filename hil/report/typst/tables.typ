// The certificate's tables.
#import "/style.typ": *

#let ruled(titles, ..arguments) = table(
  stroke: none,
  inset: (x: 4pt, y: 3pt),
  table.header(table.hline(stroke: rule), ..titles.map(strong), table.hline(stroke: hairline)),
  ..arguments,
  table.hline(stroke: rule),
)

#let flag(word) = text(fill: alert, weight: "bold", word)

#let standards-table(standards) = ruled(
  ([Standard], [Model], [Serial number], [Use], [Certificate], [Calibrated], [Due]),
  columns: (1.25fr, 0.7fr, 1.1fr, 1.9fr, 1.5fr, 52pt, 52pt),
  ..standards
    .map(each => {
      let short = given.with(longest: 14)
      let certificate = (
        if each.example { flag[EXAMPLE values] },
        if each.number != none or not each.example { short(each.number) },
        if each.issuer != none { short(each.issuer) },
      )
      (
        short(capital(each.name)),
        given(each.model, longest: 9),
        short(each.serial),
        each.use,
        certificate.filter(line => line != none).join(linebreak()),
        given(each.date) + if each.postdated { linebreak() + flag[AFTER THE RUN] },
        given(each.due) + if each.overdue { linebreak() + flag[OVERDUE] },
      ).map(table.cell.with(breakable: false))
    })
    .flatten(),
)

#let assumptions-table(rows) = ruled(
  ([Of], [Assumed]),
  columns: (1fr, 3fr),
  ..rows.map(row => (given(capital(row.of)), row.figures).map(table.cell.with(breakable: false))).flatten(),
)

#let captures-table(captures) = ruled(
  ([Points], [Rate, S/s], [Records × samples], [Channel], [Range], [Aperture, µs], [Format], [Shunt]),
  columns: (1fr, 58pt, 80pt, 54pt, 60pt, 60pt, 40pt, 1fr),
  ..captures
    .map(each => (
      ..(each.points, each.sample_rate, each.size).map(table.cell.with(rowspan: each.channels.len())),
      ..each.channels.map(c => (c.channel, c.range, c.aperture, c.format, given(c.shunt, longest: 14))),
    ))
    .flatten(),
)

// How the results' rows are set in `width`. Needs context. A table that is typeset in parts gives
// each the `samples` of the whole, so that their columns line up.
#let results-layout(results, width) = {
  let rows = results.points.map(point => point.rows).flatten()
  let inset = if results.columns.len() > 11 { 0.3em } else { 0.4em }
  let em(body) = (measure(body).width / text.size + 0.1) * 1em
  let columns = results.columns.map(column => {
    let values = rows.map(row => row.at(column.key))
    if "samples" in results { values += results.samples.at(column.key) }
    let title = strong(if column.title.len() == 1 { emph(column.title) } else { column.title })
    let laid = if column.kind == "number" { decimal-column(values) } else if column.kind == "verdict" {
      (width: 0em, cell: verdict)
    } else {
      (width: calc.max(0em, ..values.dedup().map(em)), cell: value => value)
    }
    laid.width = calc.max(laid.width, em(title)) + 2 * inset
    column + laid + (title: table.cell(align: if column.kind == "number" { center } else { left }, title))
  })
  // Type shrinks before a label would be squeezed below 13 em.
  let needed = columns.map(c => if c.kind == "text" { calc.min(c.width, 13em) } else { c.width }).sum()
  let across = table.cell.with(colspan: columns.len())
  let lines(row) = {
    (columns.map(column => (column.cell)(row.at(column.key))),)
    if row.interval != none {
      let (low, high) = row.interval.map(compact)
      let note = text(0.9em, fill: muted)[#h(1em) 95 % coverage interval: #low to #high #row.unit]
      (across(inset: (top: 1.5pt, bottom: 3pt), note),)
    }
  }
  (
    size: calc.min(text.size, width / needed.em),
    titles: columns.map(column => column.title),
    widths: columns.map(column => if column.kind == "text" { 1fr } else { column.width }),
    table: table.with(stroke: none, inset: (x: inset, y: 2.7pt)),
    across: across,
    lines: rows => rows.map(lines).sum(default: ()),
  )
}

#let results-table(results, width: 170mm) = context {
  let laid = results-layout(results, width)
  let across = laid.across
  set text(laid.size)
  let section(point) = {
    let strips = point.at("strips", default: ())
    let body = (laid.lines)(point.rows)
    body += strips.map(strip => across(inset: 0pt, image(strip.file, page: strip.page, width: 100%)))
    if point.failure != none { body.push(across[#flag[Not measured:] #given(point.failure)]) }
    body += point.warnings.map(warning => across[#flag[Warning:] #given(warning)])
    if point.verdict == "incomplete" {
      body.push(across[#flag[Incomplete:] not every quantity could be compared.])
    }
    if body == () { body.push(across(given(none))) }
    let lines = body.len() + strips.map(strip => strip.lines - 1).sum(default: 0)
    let long = lines > 30 or point.warnings.sum(default: "").len() > 2000
    (
      table.header(level: 2, table.cell(
        colspan: laid.widths.len() + 1,
        inset: (top: 8pt, bottom: 3.5pt),
        stroke: (bottom: hairline),
        text(fill: accent, weight: "bold")[#point.number #h(0.6em) #given(point.name)] + h(1fr) + text(fill: muted, point.note),
      )),
      // An empty cell down the side keeps a point on one page.
      table.cell(rowspan: body.len(), breakable: long, inset: 0pt, none),
      body,
    )
  }
  (laid.table)(
    columns: (0pt, ..laid.widths),
    table.header(table.hline(stroke: rule), none, ..laid.titles, table.hline(stroke: rule)),
    ..results.points.map(section).flatten(),
    table.hline(stroke: rule),
  )
}

#let monte-carlo-table(check) = {
  let span(ends) = ends.map(compact).join[ to ]
  ruled(
    ([Point], [Quantity], [_u_, GUM], [_u_, MC], [95 % interval, GUM], [95 % interval, MC], [Unit], [Agrees]),
    columns: (auto, 1fr, ..(auto,) * 6),
    inset: (x: 4pt, y: 2.7pt),
    ..check.rows.map(row => (
      str(row.point), row.label, compact(row.gum), compact(row.monte_carlo),
      span(row.gum_interval), span(row.monte_carlo_interval), row.unit,
      if row.agrees [yes] else { flag[NO] },
    )).flatten(),
  )
}

#let budget-table(budget) = context {
  let totals = (
    combined: [Combined standard uncertainty],
    degrees_of_freedom: [Effective degrees of freedom],
    coverage_factor: [Coverage factor _k_],
    expanded: strong[Expanded uncertainty _U_],
  )
  if budget.columns.all(column => column.degrees_of_freedom == "") {
    let _ = totals.remove("degrees_of_freedom")
  }
  let aligned = budget.columns.enumerate().map(((index, column)) => {
    let numbers = budget.rows.map(row => row.parts.at(index)) + totals.keys().map(key => column.at(key))
    let laid = decimal-column(numbers)
    number => box(width: laid.width, align(left, (laid.cell)(number)))
  })
  let numbers(values) = values.zip(aligned).map(((value, cell)) => cell(value))
  block(sticky: true, above: 14pt, below: 5pt, text(fill: accent, weight: "bold")[
    Point #budget.number #h(0.6em) #if budget.name != "Point " + str(budget.number) { given(budget.name) }
  ])
  block(breakable: budget.rows.len() > 52, ruled(
    ([Source], [Type], ..budget.columns.map(column => [#column.label \ #text(weight: 100, column.unit)])),
    columns: (1fr, 24pt, ..budget.columns.map(_ => 50pt)),
    align: (x, _) => (if x == 0 { left } else { center }) + bottom,
    inset: (x: 2.5pt, y: 2.5pt),
    stroke: (_, y) => if y > 1 and y <= budget.rows.len() { (top: 0.2pt + luma(88%)) },
    ..budget.rows.map(row => (given(capital(row.source)), row.type, numbers(row.parts))).flatten(),
    table.hline(stroke: hairline),
    ..totals.pairs().map(((key, title)) => (title, none, numbers(budget.columns.map(c => c.at(key))))).flatten(),
  ))
}
