const [action, number] = require("fs").readFileSync("/dev/stdin", "utf8").split(" ");
const n = Number(number);
const depth = (n) => (n === 0 ? 0 : depth(n - 1) + 1);

function fill(mib, keptCount) {
  const ring = [];
  for (let i = 0; i < mib * 16; i++) ring[i % keptCount] = new Array(8192).fill(i);
}

if (action === "crash") throw new Error(action);
if (action === "keep") fill(n, n * 16);
if (action === "garbage") fill(n, 256);
if (action === "huge") new Float64Array(2 ** 31).fill(1, 0, 2 ** 26);
console.log(action === "recurse" ? depth(n) : n);
