// What was simulated, and the table of figures.

/** Settings as words, each without `section` before its key. */
function settingWords(settings, section) {
  return settings.map(([key, value]) =>
    element('span', {}, quiet(`${key.slice(section.length).replace(/\.model$/, '')} `), value),
  );
}

/** "200", or "40 to 200"; empty if the trials are not known. */
function trialRange(points) {
  const trials = points
    .filter((point) => point.status !== 'does_not_fit')
    .map((point) => Number(point.trials))
    .filter((count) => count > 0);
  const ends = trials.length > 0 ? distinct([least(trials), most(trials)]) : [];
  return ends.map((count) => formatNumber(count)).join(' to ');
}

/** The study in one line. */
function synopsis({points}) {
  const values = (key) => distinct(points.map((point) => point.setting(key)).filter(Boolean));
  const trials = trialRange(points);
  return [
    ...['workload.kind', 'scheme.kind', 'device.preset'].map((key) => values(key).join(', ')),
    counted(points.length, 'point') + (trials && ` of ${trials} trial${trials === '1' ? '' : 's'}`),
  ]
    .filter(Boolean)
    .join(' · ');
}

/** Terms and descriptions for a run's own settings. `differs(key)` marks those never to leave out. */
function runTerms(run, points, differs) {
  const terms = [];
  const add = (term, words) =>
    words.length > 0 && terms.push(element('dt', {}, term), element('dd', {}, words));
  // The rest, a model's constants and what is off, stands in the whole configuration below.
  const telling = (settings) =>
    settings.filter(
      ([key, value]) =>
        differs(key) ||
        (!['none', 'never', 'false'].includes(value) &&
          (!key.startsWith('device.') ||
            /^device\.(\w+|program\.\w+|.*\.(model|noise_v|file))$/.test(key))),
    );
  for (const section of ['scheme', 'controller', 'workload', 'device', 'ecc', 'solve', 'tune']) {
    const settings = telling(run.settings).filter(([key]) => key.startsWith(`${section}.`));
    add(metricTitle(section), settingWords(settings, `${section}.`));
  }
  for (const [name, settings] of run.cases) {
    add(
      `Case ${name}`,
      settingWords(
        settings.map(([key, value]) => [key.replace(/^scheme\./, ''), value]),
        '',
      ),
    );
  }
  add(
    'Sweep',
    settingWords(
      run.keys.map((key) => {
        const labels = usedLabels(points, key);
        return [
          key,
          labels.length <= 8
            ? labels.join(', ')
            : `${labels[0]} … ${labels.at(-1)} (${labels.length} values)`,
        ];
      }),
      '',
    ),
  );
  const trials = trialRange(points);
  add(
    'Run',
    settingWords(
      [
        ['points', formatNumber(points.length)],
        ...(trials ? [['trials per point', trials]] : []),
        ...run.settings.filter(([key]) => key === 'seed' || key === 'estimator'),
        ...(run.version ? [['lrmsim', run.version]] : []),
      ],
      '',
    ),
  );
  return terms;
}

function addSetUp(section, study) {
  const settings = study.runs.map((run) => new Map(run.settings));
  const differs = (key) => distinct(settings.map((one) => one.get(key)).filter(Boolean)).length > 1;
  for (const run of study.runs) {
    if (study.runs.length > 1)
      section.append(element('h3', {}, distinct([run.label, run.name]).join(': ')));
    section.append(
      element(
        'dl',
        {},
        runTerms(
          run,
          study.points.filter((point) => point.run === run),
          differs,
        ),
      ),
    );
    if (run.yaml) section.append(folded('The whole configuration', element('pre', {}, run.yaml)));
  }
}

function intervalRemark({points, headline}) {
  const anyBound = points.some(({results}) =>
    headline.some((name) => results.has(name) && boundOf(name, results.get(name)) === 'upper'),
  );
  return remark(
    'Brackets, bands and whiskers are 95% intervals.' +
      (anyBound
        ? ' Where no event was seen, the bound counts only independent samples: for a counter, ' +
          'whole trials. It can therefore lie far above the rates of worse points. More trials ' +
          'lower it.'
        : ''),
  );
}

function figureTable({keys, headline}, points) {
  const tuned = distinct(points.flatMap((point) => point.tuned ?? []).map(([key]) => key));
  return table(
    ['Point', ...keys, ...tuned.map((key) => `Tuned ${key}`), ...headline.map((metric) => metricTitle(metric))],
    points.map((point) => [
      [point.number, noteMark(point.notes)],
      ...keys.map((key) => point.labels.get(key)),
      ...tuned.map((key) => new Map(point.tuned).get(key) ?? ''),
      ...headline.map((metric) => resultCell(metric, point.results.get(metric))),
    ]),
  );
}

function addFigureTable(section, study) {
  const FIRST_ROWS = 48;
  const {points} = study;
  const showAll = () => section.replaceChildren(figureTable(study, points));
  section.append(figureTable(study, points.slice(0, FIRST_ROWS)));
  if (points.length <= FIRST_ROWS) return;
  section.append(element('button', {onclick: showAll}, `Show all ${counted(points.length, 'point')}`));
}
