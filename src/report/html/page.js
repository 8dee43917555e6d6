// Gives each problem its filters, grid and plot.

function verdictMenu(submissions) {
  const menu = withAttributes(element("select", "", new Option("All verdicts", "")), { "aria-label": "Verdict" });
  const offer = (label, value, isWanted) => {
    const count = submissions.filter(isWanted).length;
    if (count) menu.append(new Option(`${label} (${count})`, value));
  };
  offer("Not accepted", "failed", hasFailed);
  for (const verdict of VERDICTS) offer(verdict, verdict, (submission) => submission.verdict === verdict);
  return menu;
}

function matches(submission, query, verdict) {
  const plain = (text) => text.normalize().toLowerCase();
  const text = plain([submission.student, submission.path, submission.language].join("\n"));
  const hasVerdict = verdict === "failed" ? hasFailed(submission) : !verdict || submission.verdict === verdict;
  return hasVerdict && plain(query).split(/\s+/).every((word) => text.includes(word));
}

function showProblem(section, problem, submissions) {
  const label = "Filter by name";
  const search = withAttributes(element("input"), { type: "search", placeholder: label, "aria-label": label });
  const menu = verdictMenu(submissions);
  const count = withAttributes(element("span", "muted"), { role: "status" });
  const plot = new Plot(problem.time_limit_ms, submissions);
  const grid = new Grid(visible(problem.name), submissions, (shown) => {
    count.textContent = `${shown.length} of ${submissions.length}`;
    plot.show(shown);
  });
  const keys = element("span", "muted keys", "Arrow keys move · Enter or a click opens a cell, or sorts a column");
  const controls = element("div", "controls", search, menu, count, keys);
  controls.addEventListener("input", () => grid.filter((each) => matches(each, search.value, menu.value)));
  section.append(controls, grid.node, plot.node);
}

const report = JSON.parse(document.getElementById("data").textContent);
document.querySelectorAll("section.problem").forEach((section, index) => {
  const problem = report.problems[index];
  const submissions = report.submissions.filter((submission) => submission.problem === problem.id);
  if (submissions.length) showProblem(section, problem, submissions);
});
