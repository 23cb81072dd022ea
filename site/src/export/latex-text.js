/** Any text as LaTeX that prints it, using only what pdfLaTeX has without packages. */

/** Stands in for writing that pdfLaTeX would stop at, such as Chinese. */
export const UNICODE_COMMAND = "\\unicodetext";

/** @type {Record<string, string>} */
const TEXT = {
  "\\": "\\textbackslash{}",
  "~": "\\textasciitilde{}",
  "^": "\\textasciicircum{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  '"': '\\texttt{"}',
  "`": "\\textasciigrave{}",
  // After the `\\` that ends a row, these two would be read as its options.
  "[": "{[}",
  "*": "{*}",
  ...Object.fromEntries([..."#$%&_{}"].map((character) => [character, `\\${character}`])),
};

const GREEK = String.raw`\alpha \beta \gamma \delta \varepsilon \zeta \eta \theta \iota \kappa
  \lambda \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \varphi \chi \psi \omega`;

const SYMBOLS = String.raw`− - ≤ \leq ≥ \geq ≠ \neq ≈ \approx ± \pm × \times ÷ \div · \cdot
  ∞ \infty √ \surd ∑ \sum ∏ \prod → \rightarrow ← \leftarrow ↔ \leftrightarrow ↑ \uparrow
  ↓ \downarrow ⊥ \perp ′ ' † \dagger ‡ \ddagger ⋮ \vdots ⋯ \cdots ⋱ \ddots µ \mu ϕ \phi ϵ \epsilon
  Γ \Gamma Δ \Delta Θ \Theta Λ \Lambda Ξ \Xi Π \Pi Σ \Sigma Φ \Phi Ψ \Psi Ω \Omega`;

const MATH = new Map([
  ...GREEK.split(/\s+/).map((command, i) => pair(String.fromCharCode(0x3b1 + i), command)),
  ...[...SYMBOLS.matchAll(/(\S)\s+(\S+)/g)].map((match) => pair(match[1], match[2])),
]);

/** What LaTeX's own UTF-8 support prints in its default font encoding. */
const PRINTABLE =
  /^(?:[ -~ßæÆœŒøØłŁı–—‘’“”…°§£€¥©®‰½¼¾¡¿]|[a-z][\u0300-\u0304\u0306-\u0308\u030a-\u030c\u0327])$/i;
const ACCENTS = Object.fromEntries([..."`'^~=_u.\"_rHv"].map((name, i) => [0x300 + i, name]));

const PIECE = /([⁰¹²³⁴-⁹⁺⁻ⁿ]+)|([₀-₉ₐ-ₜᵢⱼ]+)|\P{M}\p{M}*|\p{M}+/gu;

/**
 * @param {string} text
 * @returns {string}
 */
export function escapeLatex(text) {
  return text
    .normalize("NFD")
    .replace(/[\s\p{Cc}]+/gu, " ")
    .replace(PIECE, (piece, raised, lowered) => {
      if (!raised && !lowered) return character(piece);
      const command = raised ? "textsuperscript" : "textsubscript";
      return `\\${command}{${escapeLatex(piece.normalize("NFKC"))}}`;
    })
    .replace(/-(?=-)/g, "-{}");
}

/** @param {string} piece a character with its accents */
function character(piece) {
  const whole = piece.normalize("NFC");
  if (TEXT[whole]) return TEXT[whole];
  if (MATH.has(whole)) return `\\ensuremath{${MATH.get(whole)}}`;
  if (!PRINTABLE.test(piece)) return TEXT[piece[0]] ?? `${UNICODE_COMMAND}{${whole}}`;
  if (piece.length === 1) return piece;
  return `\\${ACCENTS[piece.charCodeAt(1)] ?? "c"}{${piece[0]}}`;
}

/** @type {(key: string, value: string) => [string, string]} */
function pair(key, value) {
  return [key, value];
}
