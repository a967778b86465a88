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
        given(each.date),
        given(each.due) + if each.overdue { linebreak() + flag[OVERDUE] },
      ).map(table.cell.with(breakable: false))
    })
    .flatten(),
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

#let results-table(results) = context {
  let rows = results.points.map(point => point.rows).join()
  let inset = 3.5pt
  let columns = results.columns.map(column => {
    let values = rows.map(row => row.at(column.key))
    let title = strong(if column.title.len() == 1 { emph(column.title) } else { column.title })
    let laid = if column.kind == "number" { decimal-column(values) } else if column.kind == "unit" {
      (width: calc.max(0pt, ..values.dedup().map(unit => measure(unit).width)) + 1pt, cell: unit => unit)
    } else { (width: 1fr, cell: label => label) }
    if column.kind != "text" { laid.width = calc.max(laid.width, measure(title).width) + 2 * inset }
    column + laid + (title: table.cell(align: if column.kind == "number" { center } else { left }, title))
  })
  let across = table.cell.with(colspan: columns.len())
  let line(row) = {
    let cells = columns.map(column => (column.cell)(row.at(column.key)))
    if row.interval != none {
      let (low, high) = row.interval.map(minus)
      let note = text(0.9em, fill: muted)[#h(1em) 95 % coverage interval: #low to #high #row.unit]
      cells.push(across(inset: (top: 1.5pt, bottom: 3pt), note))
    }
    cells
  }
  let section(point) = (
    table.header(level: 2, across(
      inset: (top: 8pt, bottom: 3.5pt),
      stroke: (bottom: hairline),
      text(fill: accent, weight: "bold")[#point.number #h(0.6em) #given(point.name)],
    )),
    ..point.rows.map(line),
    ..if point.failure != none { (across[#flag[Not measured:] #given(point.failure)],) },
    ..point.warnings.map(warning => across[#flag[Warning:] #given(warning)]),
  )
  table(
    columns: columns.map(column => column.width),
    stroke: none,
    inset: (x: inset, y: 2.7pt),
    table.header(
      table.hline(stroke: rule),
      ..columns.map(column => column.title),
      table.hline(stroke: rule),
    ),
    ..results.points.map(section).flatten(),
    table.hline(stroke: rule),
  )
}

#let budget-table(budget) = context {
  let totals = (
    combined: [Combined standard uncertainty],
    degrees_of_freedom: [Effective degrees of freedom],
    coverage_factor: [Coverage factor _k_],
    expanded: strong[Expanded uncertainty _U_],
  )
  let aligned = budget.columns.enumerate().map(((index, column)) => {
    let numbers = budget.rows.map(row => row.parts.at(index)) + totals.keys().map(key => column.at(key))
    let laid = decimal-column(numbers.map(number => number.replace("∞", "00")))
    number => box(width: laid.width, align(left, if number == "∞" { number } else { (laid.cell)(number) }))
  })
  let numbers(values) = values.zip(aligned).map(((value, cell)) => cell(value))
  block(sticky: true, above: 14pt, below: 5pt, text(fill: accent, weight: "bold")[
    Point #budget.number #h(0.6em) #given(budget.name)
  ])
  block(breakable: budget.rows.len() > 45, ruled(
    ([Source], [Type], ..budget.columns.map(column => [#column.label \ #text(weight: 100, column.unit)])),
    columns: (1fr, 26pt, ..budget.columns.map(_ => 53pt)),
    align: (x, _) => (if x == 0 { left } else { center }) + bottom,
    inset: (x: 3pt, y: 2.3pt),
    ..budget.rows.map(row => (given(capital(row.source)), row.type, numbers(row.parts))).flatten(),
    table.hline(stroke: hairline),
    ..totals.pairs().map(((key, title)) => (title, none, numbers(budget.columns.map(c => c.at(key))))).flatten(),
  ))
}
