const worker = new Worker("stock-worker.js", { type: "module" });
worker.onmessage = ({ data }) => {
  document.body.dataset.table = "tests";
  document.body.textContent = data;
};
