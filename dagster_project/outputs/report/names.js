// The rows that a name fits. These are the names of outputs/names.py, and else any words of a row.
const titlesOf = (row) => row.dataset.titles.split(",");
const KINDS = {t: "note bond", ust: "note bond", note: "note bond", bond: "note bond", b: "bill", bill: "bill", tf: "frn", frn: "frn", tii: "tips", tips: "tips", strip: "strip", strips: "strip"};
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const COUPON = String.raw`^(?:(?<whole>\d{1,2}(?:\.\d+)?|\.\d+)?[ -]??(?<part>\d/[248])?[%s]? (?:of |due )?)?`;
const MATURITIES = [
  String.raw`(?<month>\d\d?)/(?:(?<day>\d\d?)/)?(?<year>\d\d|\d{4})$`,
  String.raw`(?<year>\d{4})-(?<month>\d\d)(?:-(?<day>\d\d))?$`,
  String.raw`(?:(?<day>\d\d?)[ -])?(?<month>[a-z]{3})[a-z]*[ -]?'?(?<year>\d\d|\d{4})$`,
  String.raw`(?<month>[a-z]{3})[a-z]* (?<day>\d\d?),? (?<year>\d{4})$`,
];

const asTitle = (text) => text
  .replace(/^(?:ct|gt|ust ?)(\d\d?) ?(?:y|yr)?$/, "$1y").replace(/^(?:ct|gt)ii(\d\d?)$/, "$1y tips")
  .replace(/^(?:(?:cb|gb)(\d\d?)|ust ?(\d\d?) ?m)$/, "$1$2m")
  .replace("triple old", "old old old").replace("double old", "old old").replace(/ (note|bond|bill)$/, "")
  .replace(/(\d)[ -]?(y|yr|years?|s)\b/, "$1y").replace(/(\d)[ -]?(m|mo|months?)\b/, "$1m")
  .replace(/\b(4|13|26|52)[ -]?(w|weeks?)\b/, (_, weeks) => ({4: "1m", 13: "3m", 26: "6m", 52: "1y"})[weeks]).replace("12m", "1y");

const byTerms = (text, rows) => {
  const words = text.split(" "), kinds = KINDS[words.find((word) => Object.hasOwn(KINDS, word))];
  const rest = words.filter((word) => !Object.hasOwn(KINDS, word)).join(" ");
  const terms = MATURITIES.map((maturity) => rest.match(COUPON + maturity)).find(Boolean)?.groups;
  if (!terms) return [];
  const [above, below] = (terms.part ?? "0/1").split("/"), coupon = Number(terms.whole ?? 0) + above / below;
  return rows.filter(({dataset}) => {
    const [year, month, day] = dataset.due.split("-");
    return year.endsWith(terms.year) && Number(month) === (Number(terms.month) || MONTHS.indexOf(terms.month) + 1)
      && (!terms.day || Number(day) === Number(terms.day)) && (!kinds || kinds.includes(dataset.kind))
      && (!(terms.whole || terms.part) || Math.abs(dataset.coupon - coupon) < 0.0051);
  });
};

const named = (name, rows) => {
  const text = name.replace(/[⅛¼⅜½⅝¾⅞]/g, (glyph) => ` ${glyph.normalize("NFKC").replace("\u2044", "/")}`)
    .toLowerCase().trim().replace(/\s+/g, " ").replace(/ govt$/, "").replace(/^us(\w{9})\d$/, "$1");
  const words = (row) => `${row.cells[0].textContent} ${row.dataset.cusip} ${row.dataset.kind} ${row.dataset.due}`.toLowerCase();
  return [
    rows.filter((row) => text && titlesOf(row).includes(asTitle(text))),
    byTerms(text, rows),
    rows.filter((row) => text.split(" ").every((word) => words(row).includes(word))),
  ].find((found) => found.length) ?? [];
};
