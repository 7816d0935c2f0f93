// One chart by itself. Uses plot.js.
export default function ({ data, parentElement, setTriggerValue }) {
  const box = parentElement.querySelector(".lab-chart") ?? addChart(parentElement);
  box.onPick = (value) => setTriggerValue("picked", value);
  setChart(box, data, data.library);
}
