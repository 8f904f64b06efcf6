// The page: the answer, then all else in folded sections.

function showStudy(runs) {
  const study = gather(runs);
  const contents = element('nav', {});
  const answer = element('section', {id: 'headline'});
  document.body.append(remark(synopsis(study)), contents, answer);
  const fold = (id, title, add, ...more) =>
    addFold(contents, id, title, (body) => add(body, study, ...more));

  const tradeOff = tradeOffOf(study);
  const map = mapOf(study, tradeOff);
  const {numeric, named} = axesOf(study);
  const metrics = distinct([...study.headline, ...study.metrics]);
  const traced = study.points.filter((point) => point.run.tables.trace?.rows[point.number]);
  if (study.points.length > 1 || study.points[0].tuned)
    fold('figures', 'Table of figures', addFigureTable);
  if (map && !map.leads) fold('map', 'Who wins where', addMap, map);
  if (tradeOff && !tradeOff.leads) fold('trade-off', 'The trade-off', addTradeOff, tradeOff);
  if (named.length > 0) fold('sides', 'Side by side', addMetrics, metrics, named);
  if (numeric.length > 0)
    fold('sweep', 'Across the sweep', addMetrics, metrics, [...numeric, ...named]);
  fold('detail', 'Point by point', addDetail);
  if (traced.length > 0) fold('trace', 'A counter at work', addTrace, traced);
  fold('setup', 'What was simulated', addSetUp);

  if (map?.leads) addMap(answer.appendChild(element('div', {id: 'map'})), study, map);
  addAnswer(answer, study, tradeOff);
}

function showReport(folders) {
  const fits = folders.filter((one) => one.constants);
  document.body.append(element('h1', {}, document.title));
  if (fits.length < folders.length) showStudy(folders.filter((one) => !one.constants));
  fits.forEach((fit, i) => showFit(fit, folders.length > 1 ? `-${i + 1}` : ''));
  followLinks();
}

showReport(JSON.parse(document.getElementById('runs').textContent));
