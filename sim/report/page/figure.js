// A chart on the page, with its legend, its caption and its button. Beyond what chart.js reads, a
// description may have a `caption`, a `height` in pixels, and be `wide`. Its `warnings` are
// sentences that the page gives elsewhere, and that the SVG file must carry itself. `hollow` says
// what hollow markers mean, where that is not a doubtful status.

/** A Map from each label to its series. */
const legendOf = (series) =>
  groupBy(
    series.filter(({label}) => label),
    ({label}) => label,
  );

/** The notes of the points behind a chart, which are its `members` or else those of its series. */
const notesBehind = ({members, series}) =>
  notesOn(members ?? series.flatMap((one) => one.members ?? []));

function captionOf({series, caption, hollow}) {
  const points = series.flatMap((one) => one.points);
  const any = (bound) => points.some((one) => [one.bound, one.along?.bound].includes(bound));
  const shapes = [...legendOf(series).values()].map((alike) =>
    alike.flatMap((one) => one.points.map((point) => [point.at, shownValue(point)])).join(),
  );
  const doubted = points.filter((point) => point.hollow);
  const bounds = doubted.some(isBound) ? ' and triangles with a ?' : '';
  const statuses = distinct(doubted.map((point) => (point.result ?? point).status ?? 'unreliable'));
  return sentences(
    caption,
    distinct(shapes).length < shapes.length && 'Some lines coincide.',
    any('upper') && 'Open triangles: none was seen, so the rate lies anywhere under the mark.',
    any('lower') && 'Open triangles: the trials ended first, so the figure lies beyond the mark.',
    doubted.length > 0 && `Hollow markers${bounds} are ${hollow ?? statuses.join(' or ')}.`,
  );
}

/** Draws the legend and the paragraphs below a chart's picture, and makes room for them. */
function drawFoot(canvas, legend, paragraphs) {
  // In pixels. A letter is as wide as in the widest font that may stand in for Helvetica.
  const [MARGIN, SAMPLE, LINE, LETTER] = [12, 30, 17, 6.6];
  Object.assign(canvas, {font: '12px Helvetica, Arial, sans-serif', textAlign: 'start'});
  canvas.textBaseline = 'middle';
  let [x, y] = [MARGIN, canvas.height + LINE / 2];
  const write = (text, left, colour) =>
    wrapped(text, (canvas.width - left - MARGIN) / LETTER).forEach((line, i) => {
      if (i > 0) y += LINE;
      canvas.fillStyle = colour;
      canvas.fillText(line, left, y);
    });
  for (const [label, series] of legend) {
    const width = SAMPLE + LETTER * label.length + MARGIN;
    if (x > MARGIN && x + width > canvas.width) [x, y] = [MARGIN, y + LINE];
    drawSample(canvas, series, x + 12, y);
    write(label, x + SAMPLE, '#333333');
    x += width;
  }
  for (const paragraph of paragraphs.filter(Boolean)) {
    y += LINE + 4;
    write(paragraph, MARGIN, '#5c6368');
  }
  canvas.setHeight(y + LINE);
}

/** The text of an SVG file of `chart`, with the axes that it has on the page and no hidden line. */
function chartSvg(description, chart, hidden) {
  const MOST_NOTES = 12;
  const canvas = new SvgCanvas(description.wide ? 960 : 600, chart.height);
  const shown = {
    ...description,
    series: description.series.filter(({label}) => !hidden.has(label)),
  };
  const asOnPage = (axis, {min, max, ticks}) => {
    const labels = ticks.map(({value, label}) => [value, [label].flat().join(' ')]);
    return {...axis, min, max, ticks: new Map(labels)};
  };
  const {x, y} = chart.scales;
  const configuration = chartConfiguration({
    ...shown,
    at: asOnPage(shown.at, shown.sideways ? y : x),
    value: asOnPage(shown.value, shown.sideways ? x : y),
  });
  configuration.platform = Chart.BasicPlatform;
  Object.assign(configuration.options, {responsive: false, devicePixelRatio: 1});
  const copy = new Chart(canvas, configuration);
  const absent = [...legendOf(description.series).keys()].filter((label) => hidden.has(label));
  const notes = notesBehind(shown);
  drawFoot(canvas, legendOf(shown.series), [
    sentences(captionOf(shown), absent.length > 0 && `Hidden: ${absent.join('; ')}.`),
    ...(description.warnings ?? []),
    ...notes.slice(0, MOST_NOTES).map(({which, text}) => `Note${which && ` on ${which}`}: ${text}`),
    notes.length > MOST_NOTES &&
      `points.csv has ${counted(notes.length - MOST_NOTES, 'more note')}.`,
  ]);
  const text = canvas.toString();
  copy.destroy();
  return text;
}

function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], {type: 'image/svg+xml'}));
  element('a', {href, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/**
 * Adds a <figure> to `parent`, which must be on the page. Its svg() gives the chart as SVG. The
 * figures of one parent share `hidden`, the labels of the lines that the reader has turned off.
 */
function addFigure(parent, description, hidden) {
  const canvas = element('canvas', {role: 'img', ariaLabel: description.title});
  const frame = element('div', {}, canvas);
  const subtitleLines = wrapped(description.subtitle ?? '', parent.clientWidth / 6).length;
  frame.style.height = `${(description.height ?? 310) + 14 * subtitleLines}px`;
  const entries = [...legendOf(description.series)].map(([label, series]) => {
    const sample = new SvgCanvas(26, 12);
    drawSample(sample, series, 13, 6);
    const onclick = () => {
      if (!hidden.delete(label)) hidden.add(label);
      for (const other of parent.children) other.showLines();
    };
    return element('button', {onclick, value: label}, sample.root, label);
  });
  const words = description.title.toLowerCase().match(/[a-z\d]+/g) ?? ['chart'];
  const save = () => download(`${words.join('_')}.svg`, figure.svg());
  const figure = element(
    'figure',
    {className: description.wide ? 'wide' : ''},
    frame,
    element('div', {className: 'legend', role: 'group', ariaLabel: 'Lines shown'}, entries),
    element(
      'figcaption',
      {},
      element('span', {}, captionOf(description), noteMark(notesBehind(description))),
      element('button', {onclick: save}, 'Save as SVG'),
    ),
  );
  parent.append(figure);
  const chart = new Chart(canvas, chartConfiguration(description));
  figure.svg = () => chartSvg(description, chart, hidden);
  figure.showLines = () => {
    for (const entry of entries) entry.ariaPressed = !hidden.has(entry.value);
    const changed = description.series
      .map(({label}, i) => [i, !hidden.has(label)])
      .filter(([i, visible]) => chart.isDatasetVisible(i) !== visible);
    for (const change of changed) chart.setDatasetVisibility(...change);
    if (changed.length > 0) chart.update();
  };
  figure.showLines();
}

/**
 * Adds controls and charts to a section. `draw(redraw)` returns {controls, charts, omitted, notes},
 * and runs again when a control calls `redraw`. `omitted` is a sentence on what all the charts lack.
 */
function addPanel(section, draw) {
  const bar = element('div', {className: 'controls'});
  const grid = element('div', {className: 'charts'});
  const foot = element('div', {});
  const hidden = new Set();
  section.append(bar, grid, foot);
  const redraw = () => {
    const focused = [...bar.children].find((label) => label.contains(document.activeElement));
    const {controls = [], charts, omitted, notes = []} = draw(redraw);
    // The grid keeps its height while it is empty, or the page would jump.
    grid.style.minHeight = `${grid.offsetHeight}px`;
    for (const canvas of grid.querySelectorAll('canvas')) Chart.getChart(canvas).destroy();
    bar.replaceChildren(...controls);
    grid.replaceChildren();
    for (const chart of charts) addFigure(grid, {warnings: [omitted], ...chart}, hidden);
    foot.replaceChildren(...[omitted && remark(omitted), ...notes].filter(Boolean));
    grid.style.minHeight = '';
    controls.find((label) => label.firstChild.data === focused?.firstChild.data)?.lastChild.focus();
  };
  redraw();
}
