// Runs inside a report. It lists what is drawn, tries the controls, saves every chart as SVG, and
// replaces the page with what it found.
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
        const drawn = meta.dataset.segments.filter(({style}) => style?.borderColor !== 'transparent');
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

  function checkCharts(section) {
    for (const figure of all('figure', section)) {
      const chart = Chart.getChart(figure.querySelector('canvas'));
      const title = chart.canvas.ariaLabel;
      const text = figure.svg();
      const svg = new DOMParser().parseFromString(text, 'image/svg+xml');
      if (
        svg.querySelector('parsererror, image, script, img') ||
        /NaN|Infinity|undefined/.test(text) ||
        !all('text', svg).some((node) => node.textContent === title) ||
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

  addEventListener('load', () => {
    const lines = [
      `heading: ${document.querySelector('h1')?.textContent}`,
      document.getElementById('headline')?.textContent,
    ];
    try {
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
      }
    } catch (error) {
      faults.push(error.stack);
    }
    if (document.querySelector('img')) faults.push('a name became markup');
    // The text of this element is dumped as it is.
    const raw = document.createElement('xmp');
    raw.textContent = `\nfaults: ${faults.join('; ') || 'none'}\n${lines.join('\n')}\n`;
    document.documentElement.replaceChildren(raw);
  });
})();
