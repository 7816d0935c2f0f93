// One chart by itself. Uses plot.js.
export default function ({ data, parentElement }) {
  setChart(parentElement.querySelector(".lab-chart") ?? addChart(parentElement), data);
}
