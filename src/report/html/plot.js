// Each submission's CPU times against the limit, on a logarithmic axis.

const PLOT_WIDTH = 1000;
const LEAST_MS = 0.5;

function svg(tag, attributes) {
  return withAttributes(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes);
}

class Plot {
  constructor(limitMs, submissions) {
    this.limitMs = limitMs;
    this.mostMs = 1.5 * submissions.reduce((most, each) => Math.max(most, slowestMs(each)), Math.max(limitMs, 1));
    this.ticks = [];
    for (let ms = 1; ms < this.mostMs; ms *= 10) this.ticks.push(ms);
    const timed = submissions.filter((submission) => submission.tests.some(hasRun));
    this.rows = new Map(timed.map((submission) => [submission, this.row(submission)]));
    this.body = element("div", "rows");
    const scroller = element("div", "scroller plot", this.axis(), this.body);
    withAttributes(scroller, { tabindex: 0, role: "region", "aria-label": "Times against the limit" });
    const legend = element("p", "muted", "CPU time of each test. A dot passed; a bar failed.");
    this.node = element("div", "", element("h3", "", "Times against the limit"), scroller, legend);
    this.node.hidden = timed.length === 0;
  }

  x(ms) {
    return Math.round((PLOT_WIDTH * Math.log(Math.max(ms / LEAST_MS, 1))) / Math.log(this.mostMs / LEAST_MS));
  }

  axis() {
    const label = (ms, className, text) => {
      const node = element("span", className, text);
      node.style.left = `${(100 * this.x(ms)) / PLOT_WIDTH}%`;
      return node;
    };
    const clear = this.ticks.filter((ms) => Math.abs(this.x(ms) - this.x(this.limitMs)) > PLOT_WIDTH / 9);
    const track = element("span", "track", ...clear.map((ms) => label(ms, "", showTime(ms))));
    track.append(label(this.limitMs, "limit", `limit ${showTime(this.limitMs)}`));
    return element("div", "row head", element("span", "name", "Submission"), track, element("span", "slowest", "Slowest"));
  }

  row(submission) {
    const marks = (className, times, shape) =>
      svg("path", { class: className, d: [...new Set(times.map((ms) => `M${this.x(ms)} ${shape}`))].join("") });
    const times = (isWanted) => submission.tests.filter(isWanted).map((test) => test.cpu_ms);
    const strip = svg("svg", { viewBox: `0 0 ${PLOT_WIDTH} 26`, preserveAspectRatio: "none", "aria-hidden": true });
    strip.append(
      marks("rule", this.ticks, "0v26"),
      marks("limit", [this.limitMs], "0v26"),
      marks("passed", times((test) => test.verdict === "AC"), "13h.01"),
      marks("failed", times(hasFailed), "6v14"),
    );
    const slowest = slowestMs(submission);
    const share = muted(` ${Math.round((100 * slowest) / this.limitMs)}%`);
    return element("div", "row", nameCell(submission), strip, element("span", "slowest", showTime(slowest), share));
  }

  show(submissions) {
    this.body.replaceChildren();
    for (const submission of submissions) this.body.append(this.rows.get(submission) ?? "");
  }
}
