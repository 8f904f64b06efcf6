// Runs inside a report. It lists what is drawn, opens the folds, tries the controls, saves every
// chart as SVG, and replaces the page with what it found.
(() => {
  const faults = [];
  addEventListener('error', (event) => faults.push(`${event.message} at line ${event.lineno}`));
  addEventListener('securitypolicyviolation', (event) =>
    faults.push(`fetches ${event.blockedURI}`),
  );
  const all = (selector, root = document) => [...root.querySelectorAll(selector)];

  function listCharts(section) {
    return all('canvas', section).flatMap((canvas) => {
      const chart = Chart.getChart(canvas);
      return chart.data.datasets.map(({label, data}, i) => {
        const markers = chart.getDatasetMeta(i).data.map((point) => point.options.pointStyle);
        const points = data.slice(0, 4).map(({x, y}, k) => `${x} ${y} ${markers[k]}`);
        return `${section.id}: ${canvas.ariaLabel}, ${chart.scales.y.type}, ${label}: ${points.join('; ')}`;
      });
    });
  }

  /** Each point of the trade-off as it is drawn: its series, its place and its marks. */
  function listMarks() {
    return all('#trade-off canvas').flatMap((canvas) => {
      const chart = Chart.getChart(canvas);
      const marks = chart.data.datasets.flatMap(({label, data}, i) => {
        const meta = chart.getDatasetMeta(i);
        const drawn = meta.dataset.segments.filter(
          ({style}) => style?.borderColor !== 'transparent',
        );
        return data.map(({x, y}, k) => {
          const {pointStyle, backgroundColor, borderColor} = meta.data[k].options;
          const words = [
            drawn.some(({start, end}) => start < end && start <= k && k <= end) && 'joined',
            pointStyle === 'triangle' ? 'bound' : backgroundColor === '#ffffff' && 'hollow',
            borderColor.length > '#rrggbb'.length && 'faint',
          ];
          return ['mark:', label, `${x} ${y}`, ...words].filter(Boolean).join(' ');
        });
      });
      const caption = canvas.closest('figure').querySelector('figcaption').textContent;
      return [...marks, `caption: ${caption}`];
    });
  }

  const svgTexts = (figure) =>
    all('text', new DOMParser().parseFromString(figure.svg(), 'image/svg+xml')).map(
      (node) => node.textContent,
    );

  /** Hides the first line of the first legend, tries the controls, and lists what is then saved. */
  function hideALine() {
    const entry = document.querySelector('.legend button');
    if (!entry) return [];
    const section = entry.closest('section');
    entry.focus();
    if (document.activeElement !== entry) faults.push('the legend takes no focus');
    entry.click();
    section.querySelector('select')?.dispatchEvent(new Event('change'));
    const {value} = entry;
    const again = all('.legend button', section).find((other) => other.value === value);
    const figure = again.closest('figure');
    const chart = Chart.getChart(figure.querySelector('canvas'));
    const texts = svgTexts(figure);
    const drawn = chart.data.datasets.some(
      ({label}, i) => label === value && chart.isDatasetVisible(i),
    );
    if (drawn || again.ariaPressed !== 'false' || texts.includes(value))
      faults.push(`${value} does not stay hidden`);
    const ticks = Object.values(chart.scales).flatMap((scale) =>
      scale.ticks.flatMap(({label}) => label),
    );
    if (ticks.some((label) => label && !texts.includes(label)))
      faults.push(`the SVG has other axes than ${ticks}: ${texts}`);
    again.click();
    return [`saved without a line: ${texts.join(' ')}`];
  }

  function checkCharts(section) {
    for (const figure of all('figure', section)) {
      const chart = Chart.getChart(figure.querySelector('canvas'));
      const title = chart.canvas.ariaLabel;
      const text = figure.svg();
      const svg = new DOMParser().parseFromString(text, 'image/svg+xml');
      if (
        svg.querySelector('parsererror, image, script, img') ||
        /NaN|Infinity|undefined/.test(text) ||
        !all('text', svg).some((node) => title.startsWith(node.textContent)) ||
        all('path', svg).length < 4
      ) {
        faults.push(`the SVG of ${title} is broken`);
      }
      chart.data.datasets.forEach(({data}, datasetIndex) => {
        const index = data.findIndex(({x, y}) => Number.isFinite(x + y));
        if (index < 0) return;
        chart.tooltip.setActiveElements([{datasetIndex, index}], {x: 0, y: 0});
        const tip = chart.tooltip.body.flatMap(({lines}) => lines).join();
        if (!/\d/.test(tip) || /NaN|undefined/.test(tip))
          faults.push(`${title} has the tooltip "${tip}"`);
      });
    }
  }

  /** Opens the folded sections in turn as a key or a click does, by a link, and by the address. */
  async function openFolds() {
    const next = (target, name) => new Promise((done) => target.addEventListener(name, done));
    for (const [i, fold] of all('.fold > details').entries()) {
      const {id} = fold.parentNode;
      if (fold.open) continue;
      if (fold.lastChild.hasChildNodes()) faults.push(`${id} was filled while shut`);
      const toggled = next(fold, 'toggle');
      if (i % 3 === 0) fold.querySelector('summary').click();
      if (i % 3 === 1) document.querySelector(`nav a[href="#${id}"]`).click();
      if (i % 3 === 2) location.hash = id;
      await toggled;
      if (!fold.open || !fold.lastChild.hasChildNodes()) faults.push(`${id} does not open`);
    }
  }

  /** The value axis's words, and for each the points that stand at it. */
  function listStrips() {
    return all('#headline canvas').flatMap((canvas) => {
      const chart = Chart.getChart(canvas);
      const {ticks} = chart.scales.y;
      const nearest = (y) =>
        ticks.reduce((a, b) => (Math.abs(b.value - y) < Math.abs(a.value - y) ? b : a)).label;
      const marks = chart.data.datasets.flatMap(({label, data}) =>
        data
          .filter(({y}) => Number.isFinite(y) && / met$/.test(nearest(y)))
          .map(({x, y}) => ({text: `strip: ${nearest(y)}, ${label}, ${x}`, x, y})),
      );
      if (new Set(marks.map(({x, y}) => `${x} ${y}`)).size < marks.length)
        faults.push('a mark in a strip hides another');
      return [`ticks: ${ticks.map(({label}) => label).join('; ')}`, ...marks.map(({text}) => text)];
    });
  }

  addEventListener('load', async () => {
    const lines = [
      `heading: ${document.querySelector('h1')?.textContent}`,
      ...all('canvas').map((canvas) => `at first: ${canvas.ariaLabel}`),
      ...all('.steady').map((line) => `steady: ${line.textContent}`),
      ...all('.verdict').map((line) => `verdict: ${line.textContent}`),
      ...all('#notes > p, p.notice').map((line) => `notice: ${line.textContent}`),
      ...all('#answer tr, #fit tr').map(
        (row) => `row: ${[...row.cells].map((cell) => cell.textContent).join(' | ')}`,
      ),
      ...all('#map tr:has(td)').map(
        (row) => `tile: ${[...row.cells].map((cell) => cell.textContent).join(' | ')}`,
      ),
      ...all('#fit p.quiet').map((line) => `remark: ${line.textContent}`),
    ];
    try {
      lines.push(
        ...all('figure').map((figure) => `saved: ${svgTexts(figure).join(' ')}`),
        ...hideALine(),
      );
      await openFolds();
      lines.push(...all('#headline, #figures').map((part) => part.textContent), ...listStrips());
      lines.push(...listMarks(), ...all('summary').map((fold) => `folded: ${fold.textContent}`));
      for (const section of all('section')) {
        const settings = all('select', section).map(
          (list) => list.previousSibling.data + list.value,
        );
        lines.push(`controls in ${section.id}: ${settings.join(', ')}`, ...listCharts(section));
        checkCharts(section);
        for (let i = 0; i < all('select', section).length; ++i) {
          const list = all('select', section)[i];
          list.selectedIndex = (list.selectedIndex + list.length - 1) % list.length;
          list.dispatchEvent(new Event('change'));
        }
        checkCharts(section);
        lines.push(`figures in ${section.id} at last: ${all('figure', section).length}`);
      }
    } catch (error) {
      faults.push(error.stack);
    }
    if (document.documentElement.scrollWidth > innerWidth) faults.push('the page is too wide');
    if (document.querySelector('img')) faults.push('a name became markup');
    // The text of this element is dumped as it is.
    const raw = document.createElement('xmp');
    raw.textContent = `\nfaults: ${faults.join('; ') || 'none'}\n${lines.join('\n')}\n`;
    document.documentElement.replaceChildren(raw);
  });
})();
