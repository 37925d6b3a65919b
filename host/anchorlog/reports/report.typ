// The report's one template. Everything that it prints arrives as JSON, and a JSON string is only
// ever shown as text: nothing here evaluates it. reports/blocks.py names the blocks that are drawn below.
#let report = json("report.json")

#let ink = rgb("#1b2733")
#let blue = rgb("#17466f")
#let grey = rgb("#5f6b76")
#let hairline = 0.4pt + rgb("#cdd4da")
#let wash = rgb("#f2f5f7")
#let amber = rgb("#f2a900") // too pale for text
#let tones = (good: rgb("#21703d"), warn: rgb("#8f5b00"), bad: rgb("#b3261e"))

#set document(title: report.title, author: report.authors)
#set text(font: "DejaVu Sans", size: report.text_pt * 1pt, fill: ink, lang: "en", hyphenate: false)
#set text(ligatures: false, kerning: report.kerning) // so that every reader can search and copy the text
#set par(leading: 0.6em, spacing: 0.9em)
#show regex("\b(F_d|Z_d|q_p|v_b|v_m|v_p|I_v|c_r)\b"): it => {
  let (symbol, index) = it.text.split("_")
  symbol + sub(typographic: false, size: 0.72em, index)
}

#let caps(words, fill: grey) = text(size: 6.3pt, weight: "bold", tracking: 0.06em, fill: fill, upper(words))
#let shown(cell) = {
  if cell == none { text(fill: tones.bad, style: "oblique", "missing") }
  else if type(cell) == str { cell }
  else if type(cell) == array { cell.map(shown).join(linebreak()) }
  else if cell.tone == "strong" { strong(cell.text) }
  else if cell.tone == "quiet" { text(fill: grey, size: 0.92em, cell.text) }
  else if cell.tone == "mono" { text(font: "DejaVu Sans Mono", size: 0.92em, cell.text) }
  else { text(fill: tones.at(cell.tone), weight: "bold", cell.text) }
}

#let is-long(cell) = {
  if type(cell) == array { cell.len() > 12 or cell.any(is-long) }
  else if type(cell) == dictionary { is-long(cell.text) }
  else { cell != none and cell.len() > 600 }
}

#set page(
  paper: "a4",
  margin: (left: 21mm, right: 17mm, top: 21mm, bottom: 19mm),
  header: context {
    set text(size: 6.8pt, fill: grey)
    grid(
      columns: (1fr, auto),
      if here().page() > 1 { report.running },
      report.stamps.map(words => box(fill: tones.bad, inset: (x: 5pt, y: 3pt), caps(words, fill: white))).join(h(4pt)),
      align: horizon,
    )
  },
  footer: context {
    set text(size: 6.8pt, fill: grey)
    line(length: 100%, stroke: hairline)
    v(-3pt)
    [#report.footer #h(1fr) #report.validity #h(8pt) · #h(8pt) Page #here().page() of #counter(page).final().first()]
  },
)

#set heading(numbering: "1.1")
#show heading.where(level: 1): it => block(
  above: 20pt, below: 9pt, width: 100%, stroke: (bottom: 0.9pt + blue), inset: (bottom: 5pt), sticky: true,
  text(size: 11.5pt, fill: blue, box(width: 24pt, counter(heading).display()) + it.body),
)
#show heading.where(level: 2): it => block(
  above: 14pt, below: 7pt, sticky: true,
  text(size: 9pt, fill: blue, counter(heading).display() + h(8pt) + it.body),
)

#let width(mark) = if mark in "<>" { auto } else { int(mark) * 1fr }

#let draw-table(it) = if it.rows != () {
  set text(size: it.size_pt * 1pt)
  set par(leading: 0.5em)
  let marks = it.layout.clusters()
  show: block.with(breakable: it.long)
  table(
    columns: marks.map(width),
    align: (x, y) => (if marks.at(x) == ">" { right } else { left }) + (if y == 0 { bottom } else { top }),
    inset: (x, y) => (
      left: if x == 0 { 4pt } else { it.padding_pt * 1pt },
      right: if x == marks.len() - 1 { 4pt } else { it.padding_pt * 1pt },
      y: if it.size_pt < 6.8 { 0.36em } else { 0.5em },
    ),
    stroke: (x, y) => (bottom: hairline),
    fill: (x, y) => if y == 0 { wash },
    table.header(..it.headings.map(words => text(fill: blue, weight: "bold", size: 0.92em, words))),
    ..it.rows.map(row => row.map(cell => table.cell(breakable: is-long(cell), shown(cell)))).flatten(),
  )
}

// No table or grid here and in draw-curves: with thousands of rows they take several times the memory.
#let draw-listing(it) = {
  set text(font: "DejaVu Sans Mono", size: it.size_pt * 1pt)
  for lines in it.lines.chunks(35) {
    block(breakable: false, text(fill: blue, weight: "bold", it.heading) + linebreak() + shown(lines))
  }
}

#let draw-facts(it) = if it.rows != () { block(breakable: it.long, above: 5pt, table(
  columns: (39mm, 1fr),
  inset: (x: 0pt, y: 3.8pt),
  stroke: (x, y) => (bottom: hairline),
  ..it.rows.map(((label, cell)) => (pad(right: 6pt, text(fill: grey, label)), shown(cell))).flatten(),
)) }

#let draw-steps(it) = {
  set text(size: 7.6pt)
  show: block.with(breakable: it.steps.len() > 12)
  table(
    columns: (39mm, 1fr, auto),
    align: (left, left, right),
    inset: (x, y) => (right: if x < 2 { 6pt } else { 0pt }, left: 0pt, y: 3.2pt),
    stroke: (x, y) => (bottom: hairline),
    ..it.steps.map(step => (text(fill: grey, step.what), step.arithmetic, text(fill: grey, step.source))).flatten(),
  )
}

#let draw-masthead(it) = {
  caps(it.kind, fill: blue) + h(1fr) + caps(it.office)
  block(above: 9pt, below: 10pt, par(leading: 0.45em, text(size: it.size * 1pt, weight: "bold", fill: blue, it.name)))
  block(stroke: (top: 1.4pt + blue), inset: (top: 7pt), width: 100%, below: 11pt, grid(
    columns: (1.7fr, 1.2fr, 1.2fr) + (auto,) * (it.facts.len() - 3),
    column-gutter: 10pt,
    ..it.facts.map(((label, cell)) => stack(spacing: 4pt, caps(label), text(size: 8.2pt, shown(cell)))),
  ))
}

#let draw-notices(it) = if it.notices != () {
  let colour = tones.at(it.tone, default: blue)
  set text(size: it.size_pt * 1pt)
  set par(leading: 0.5em)
  block(above: 9pt, below: 6pt, sticky: true, text(size: 1.1em, weight: "bold", fill: colour, it.heading))
  let mark = text(fill: colour, (bad: "✖", warn: "☐").at(it.tone, default: "•"))
  let line(notice) = notice.message + " " + box(text(font: "DejaVu Sans Mono", size: 0.88em, fill: grey, "[" + notice.code + "]"))
  grid(columns: (1.4em, 1fr), row-gutter: 0.72em, ..it.notices.map(notice => (mark, line(notice))).flatten())
}

#let draw-banner(it) = {
  let colour = tones.at(it.tone)
  let light = if it.tone == "warn" { amber } else { colour }
  block(width: 100%, fill: light.lighten(91%), stroke: (left: 4pt + light), inset: (x: 11pt, y: 9pt), {
    grid(
      columns: (auto, 1fr), column-gutter: 8pt, align: horizon,
      box(fill: light, inset: 4pt, text(size: 1.16em, weight: "bold", fill: if light == amber { ink } else { white }, it.light)),
      text(size: 1.4em, weight: "bold", fill: colour, it.headline),
    )
    if it.summary != "" { block(above: 7pt, it.summary) }
    draw-notices(it.blockers)
    draw-notices(it.conditions)
  })
}

#let draw-tiles(it) = grid(
  columns: (1fr,) * it.tiles.len(),
  column-gutter: 4pt,
  fill: wash,
  inset: 7pt,
  ..it.tiles.map(tile => stack(
    spacing: 5pt,
    caps(tile.label),
    text(size: 13pt, weight: "bold", fill: blue, tile.value),
    par(leading: 0.45em, text(size: 6.6pt, fill: grey, shown(tile.remarks))),
  )),
)

#let draw-notes(it) = {
  set text(size: it.size_pt * 1pt)
  set par(leading: 0.5em)
  let mark = if it.tone == none { text(fill: blue, "•") } else { text(fill: tones.at(it.tone), "▲") }
  grid(columns: (1.3em, 1fr), row-gutter: 0.72em, ..it.texts.map(note => (mark, note)).flatten())
}

#let picture(svg, ..size) = image(bytes(svg), format: "svg", ..size)

#let draw-photos(photos) = grid(
  columns: (1fr, 1fr),
  gutter: 10pt,
  ..photos.map(photo => block(breakable: false, stack(
    spacing: 5pt,
    box(width: 100%, height: 60mm, fill: wash, align(center + horizon, {
      if photo.svg == none { shown(none) } else { picture(photo.svg, width: 100%, height: 100%, fit: "contain") }
    })),
    text(size: 7.4pt, fill: grey, photo.caption),
  ))),
)

// Each test's load against its movement, as shares of its own highest.
#let draw-curves(tests) = {
  set text(size: 6pt)
  set block(spacing: 2pt)
  par(leading: 6pt, tests.map(test => box(width: 28mm, picture(test.svg, width: 26mm) + test.caption)).join())
}

#let draw-signatures(people) = grid(
  columns: (1fr,) * people.len(),
  column-gutter: 12pt,
  stroke: hairline,
  inset: 9pt,
  ..people.map(((role, who)) => {
    caps(role, fill: blue)
    block(above: 8pt, below: 0pt, grid(
      columns: (17mm, 1fr),
      row-gutter: 6pt,
      ..who.map(((label, cell)) => (text(fill: grey, label), shown(cell))).flatten(),
    ))
    v(17mm)
    grid(
      columns: (1fr, 2fr),
      column-gutter: 8pt,
      stroke: (top: 0.6pt + ink),
      inset: (top: 4pt),
      ..("Date", "Signature").map(label => text(size: 6.8pt, fill: grey, label)),
    )
  }),
)

#let painters = (
  section: it => heading(level: 1, it.text),
  subsection: it => heading(level: 2, it.text),
  label: it => block(
    above: it.above_pt * 1pt, below: calc.max(6, 0.6 * it.size_pt) * 1pt, sticky: true,
    text(weight: "bold", fill: blue, size: it.size_pt * 1pt, it.text),
  ),
  paragraph: it => par(shown(it.text)),
  table: draw-table,
  listing: draw-listing,
  facts: draw-facts,
  steps: draw-steps,
  masthead: it => draw-masthead(it.data),
  banner: draw-banner,
  curves: it => draw-curves(it.data),
  notices: draw-notices,
  page_break: it => pagebreak(weak: true),
  tiles: draw-tiles,
  notes: draw-notes,
  plot: it => picture(it.svg, width: 100%),
  photos: it => draw-photos(it.data),
  signatures: it => draw-signatures(it.data),
)

#let draw(blocks) = for it in blocks {
  if it.type == "together" { block(breakable: false, above: it.above_pt * 1pt, width: 100%, draw(it.blocks)) }
  else { painters.at(it.type)(it) }
}

#let contents = context {
  let entry(section) = link(section.location(), {
    box(width: 15pt, text(fill: grey, str(counter(heading).at(section.location()).first())))
    section.body + box(width: 1fr, inset: (x: 3pt), repeat(gap: 2pt, text(fill: grey, ".")))
    str(section.location().page())
  })
  let entries = query(heading.where(level: 1)).map(entry)
  block(below: 7pt, text(size: 9.5pt, weight: "bold", fill: blue, "Contents"))
  grid(columns: (1fr, 1fr), column-gutter: 24pt, align: top, ..entries.chunks(calc.max(1, calc.ceil(entries.len() / 2))).map(
    half => stack(spacing: 5.5pt, ..half),
  ))
}
#let contents-height = 36mm

// Page one comes in several versions, from the fullest to the tersest. The first that fits is printed.
#let front = state("front", (rest: (), has-contents: false))
#if report.front != () { layout(page => {
  for (number, version) in report.front.enumerate() {
    let body = block(width: page.width, breakable: false, draw(version.blocks))
    let height = measure(body).height
    if height <= page.height or number == report.front.len() - 1 {
      let has-contents = height + contents-height <= page.height
      front.update((rest: version.rest, has-contents: has-contents))
      block(height: page.height, {
        place(top, scale(calc.min(1, page.height / height) * 100%, origin: top + left, body))
        if has-contents { place(bottom, contents) }
      })
      break
    }
  }
}) }
#pagebreak(weak: true)

#context if report.front != () and not front.final().has-contents { contents }
#context draw(front.final().rest)
#draw(report.body)
