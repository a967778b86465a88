// The data, the colours, and the ways to set a user's text and a number.
#let data = json("/data.json")

#let accent = rgb("1f3a5f")
#let alert = rgb("a11d21")
#let good = rgb("1d6b3a")
#let muted = luma(40%)
#let rule = 0.6pt + accent
#let hairline = 0.3pt + luma(72%)

// A user's text, or the mark of a missing detail. A very long word may break anywhere.
#let given(value, longest: 36) = if value == none {
  text(fill: muted, style: "italic")[not stated]
} else if value.len() <= longest { value } else {
  show regex("[!-,.-~]{" + str(longest) + ",}"): word => word.text.clusters().map(box).join()
  value
}

#let verdict(word) = if word == "pass" { text(fill: good)[pass] } else if word not in ("", none) {
  text(fill: alert, weight: "bold", upper(word))
}

#let capital(value) = upper(value.first()) + value.slice(value.first().len())
#let minus(number) = number.replace("-", "−")

// A tiny number, such as the uncertainty of a power factor of 1, gets a power of ten.
#let compact(number) = {
  let found = number.match(regex("^(-?)0\\.(0{6,})([1-9])([0-9]*)$"))
  if found == none { return minus(number) }
  let (sign, zeros, first, rest) = found.captures
  let raised = str(zeros.len() + 1).clusters().map(digit => "⁰¹²³⁴⁵⁶⁷⁸⁹".clusters().at(int(digit)))
  minus(sign) + first + if rest != "" { "." + rest } + "×10⁻" + raised.join()
}

// For a column of numbers: its width, and a function that aligns one on the decimal point. A rare
// very long number moves left, so as not to widen the column for all. Needs context; lengths are
// in em, so that the table can shrink.
#let decimal-column(numbers) = {
  let (head, tail) = ((:), (:))
  let em(glyphs) = measure(glyphs).width / text.size
  let (digit, point, sign) = ("0", ".", "−").map(em)
  for number in numbers {
    if number in head { continue }
    let shown = compact(number)
    let whole = shown.match(regex("^(−?)([0-9∞]*)"))
    let rest = shown.slice(whole.end)
    let (negative, digits) = whole.captures.map(part => part.clusters().len())
    head.insert(number, negative * sign + digits * digit)
    tail.insert(number, if rest == "" { 0 } else if "×" in rest { em(rest) } else {
      point + (rest.len() - 1) * digit
    })
  }
  let before = calc.max(0, ..head.values())
  let after = calc.min(calc.max(0, ..tail.values()), point + 7 * digit)
  let width = calc.max(before + after, ..head.keys().map(key => head.at(key) + tail.at(key)))
  let indent(number) = calc.min(before, width - tail.at(number)) - head.at(number)
  (
    width: (width + 0.3) * 1em,
    cell: number => if number != "" { h(indent(number) * 1em) + compact(number) },
  )
}
