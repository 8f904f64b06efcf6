// What lies behind the metrics of a few chosen points.

/** The charts of lines that have one point each, the most telling first. */
function detailCharts(study, lines, subtitle) {
  return [
    ...survivalCharts(lines),
    ...recoveryCharts(lines),
    ...distanceCharts(lines, 'recovery_distance', 'wrong recoveries'),
    ...histogramCharts(lines, subtitle),
    ...familyCharts(lines, study.metrics),
    ...wearCharts(lines),
    ...timelineCharts(lines),
    ...distanceCharts(lines, 'distance', 'silent errors'),
    ...latencyCharts(lines),
  ]
    .filter(({series}) => series.length > 0)
    .map((chart) => ({subtitle, ...chart}));
}

function addDetail(section, study) {
  const withFigures = study.points.filter((point) =>
    [...point.results.values()].some(({value}) => !Number.isNaN(value)),
  );
  const tables = (point) => Object.entries(point.run.tables).filter(([kind]) => kind !== 'trace');
  const picker = new Picker(withFigures, study.keys, 4);
  addPanel(section, (redraw) => {
    const {controls, lines, held, omitted} = picker.pick(undefined, redraw);
    const points = lines.map(({members}) => members[0]);
    // The tables behind these charts rest on unweighted trials, so only a partial run marks them.
    const partial = points.filter((point) => point.stop_reason === 'interrupted');
    const subtitle = [held, partial.length > 0 && `${counted(partial.length, 'point')} partial`]
      .filter(Boolean)
      .join(', ');
    const absent = distinct(
      points.flatMap((point) =>
        tables(point)
          .filter(([, {rows, leftOut}]) => leftOut > 0 && !rows[point.number])
          .map(([kind]) => `${kind}.csv`),
      ),
    );
    const figures = (metrics) =>
      table(
        [
          'Metric',
          ...lines.map(({label}, i) => [
            label || `Point ${points[i].number}`,
            noteMark(points[i].notes),
          ]),
        ],
        metrics.map((metric) => [
          metricTitle(metric),
          ...points.map(({results}) => resultCell(metric, results.get(metric))),
        ]),
      );
    const single = study.metrics.filter(
      (metric) => !familyOf(metric) && points.some(({results}) => results.has(metric)),
    );
    const families = [...familiesOf(study.metrics, points)].map(([family, members]) =>
      folded(metricTitle(family), figures(members)),
    );
    return {
      controls,
      charts: detailCharts(study, lines, subtitle),
      omitted: sentences(
        omitted,
        absent.length > 0 &&
          `To stay small, this page holds only some points of ${absent.join(' and ')}, and lacks some of those picked here.`,
      ),
      notes: [
        points.length > 0 && element('h3', {}, 'Every metric'),
        points.length > 0 && figures(single),
        ...families,
      ],
    };
  });
}
