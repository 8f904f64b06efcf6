// A chart on the page, with its caption and its button. Beyond what chart.js reads, a description
// may have a `caption`, a `savedCaption` for its SVG file, a `height` in pixels, and be `wide`.

function doubtOf({series}) {
  const doubted = series.flatMap(({points}) => points.filter((point) => point.hollow));
  const bounds = doubted.some(isBound) ? ' and triangles with a ?' : '';
  const statuses = doubted.map((point) => (point.result ?? point).status);
  const uncrossing = statuses.some((status) => /_met$|^limited_by_fit$/.test(status));
  const or = uncrossing ? ', or not at a crossing' : '';
  return doubted.length > 0 && `Hollow markers${bounds} are unreliable or partial${or}.`;
}

/** The chart as the text of an SVG file. Series that the reader has hidden are left out. */
function chartSvg(description, chart) {
  const canvas = new SvgCanvas(description.wide ? 960 : 600, chart.height);
  const configuration = chartConfiguration({
    ...description,
    // The file has no caption to say it.
    remarks: [description.savedCaption, doubtOf(description)].filter(Boolean).join(' '),
    series: description.series.filter((_, i) => chart.isDatasetVisible(i)),
  });
  configuration.platform = Chart.BasicPlatform;
  Object.assign(configuration.options, {responsive: false, devicePixelRatio: 1});
  const copy = new Chart(canvas, configuration);
  const text = canvas.toString();
  copy.destroy();
  return text;
}

function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], {type: 'image/svg+xml'}));
  element('a', {href, download: name}).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function captionOf({series, caption}) {
  const any = (bound) =>
    series.some(({points}) => points.some((one) => [one.bound, one.along?.bound].includes(bound)));
  const shapes = series.map(({points}) =>
    points.map((point) => [point.at, shownValue(point)]).join(),
  );
  return [
    caption,
    distinct(shapes).length < shapes.length &&
      'Some lines coincide; the legend can hide the upper one.',
    any('upper') &&
      'Open triangles: none was seen, so the rate lies anywhere under the mark.',
    any('lower') &&
      'Open triangles: the trials ended first, so the figure lies beyond the mark.',
    doubtOf({series}),
  ]
    .filter(Boolean)
    .join(' ');
}

/** Adds a <figure> to `parent`, which must be on the page. Its svg() gives the chart as SVG. */
function addFigure(parent, description) {
  const canvas = element('canvas', {role: 'img', ariaLabel: description.title});
  const frame = element('div', {}, canvas);
  const labels = description.series.map(({label}) => label).filter(Boolean);
  const legendRows = Math.ceil(
    labels.length /
      Math.max(
        1,
        Math.floor(
          Math.min(description.wide ? 900 : 480, parent.clientWidth - 30) /
            (50 + 6.5 * Math.min(70, most(labels.map((label) => label.length)))),
        ),
      ),
  );
  frame.style.height = `${(description.height ?? 320) + 22 * legendRows}px`;
  const name = `${
    description.title
      .toLowerCase()
      .match(/[a-z\d]+/g)
      ?.join('_') ?? 'chart'
  }.svg`;
  const save = element('button', {onclick: () => download(name, figure.svg())}, 'Save as SVG');
  const figure = element(
    'figure',
    {className: description.wide ? 'wide' : ''},
    frame,
    element('figcaption', {}, element('span', {}, captionOf(description)), save),
  );
  parent.append(figure);
  const chart = new Chart(canvas, chartConfiguration(description));
  figure.svg = () => chartSvg(description, chart);
}

/**
 * Adds controls and charts to a section. `draw(redraw)` returns {controls, charts, notes}, and runs
 * again when a control calls `redraw`.
 */
function addPanel(section, draw) {
  const bar = element('div', {className: 'controls'});
  const grid = element('div', {className: 'charts'});
  const foot = element('div', {});
  section.append(bar, grid, foot);
  const redraw = () => {
    const focused = [...bar.children].find((label) => label.contains(document.activeElement));
    const {controls, charts, notes = []} = draw(redraw);
    // The grid keeps its height while it is empty, or the page would jump.
    grid.style.minHeight = `${grid.offsetHeight}px`;
    for (const canvas of grid.querySelectorAll('canvas')) Chart.getChart(canvas).destroy();
    bar.replaceChildren(...controls);
    grid.replaceChildren();
    for (const description of charts) addFigure(grid, description);
    foot.replaceChildren(...notes.filter(Boolean));
    grid.style.minHeight = '';
    controls.find((label) => label.firstChild.data === focused?.firstChild.data)?.lastChild.focus();
  };
  redraw();
}
