"""Words that say something about a table, in the main European languages.

Words are compared by their `key`, so case, accents and punctuation do not matter.
"""

import re
import unicodedata
from functools import lru_cache

# No such word is longer; anything that is needs no key.
_LONGEST = 48
_BRACKETED = re.compile(r"(?<=.)[(\[].*")
_ACCENTS = re.compile("[\u0300-\u036f]")
_WORD = re.compile(r"[^\W_]+|[%∑#]")


@lru_cache(maxsize=8192)
def key(label: str) -> str:
    """ "Écart-type (cm):" → "ecart type"."""
    if len(label) > _LONGEST:
        return "?"
    label = _BRACKETED.sub("", label.strip())
    letters = label.casefold()
    if not letters.isascii():
        letters = _ACCENTS.sub("", unicodedata.normalize("NFKD", letters))
    return " ".join(_WORD.findall(letters))


def _words(listing: str) -> frozenset[str]:
    return frozenset(key(word) for word in listing.split(","))


# What software writes for a missing value; nobody names a category so.
_MACHINE_MARKS = frozenset(
    ["#n/a", "#na", "#nv", "#n/d", "#n/b", "#n/v", "#н/д", "#saknas!", "#i/t", "#puuttuu!", "<na>", "#null!", "\\n"]
) | {"NaN", "nan", "NULL", "NaT"}
# Missing among numbers, but possibly a category among words.
_HUMAN_MARKS = frozenset(
    ["na", "n/a", "n.a.", "n.a", "nan", "null", "none", "nil", "missing", "nd", "n/d", "n.d.", "n.d", "nr", "n.r.", "nc", "n.c.", "n/c", "k.a.", "ka", "n.v.", "s/d", "s.d.", "s/o", "n.b.", "nvt", "n.v.t.", "b.d.", "brak", "н/д", "fehlt", "fehlend", "manquant", "mancante", "faltante", "perdido", "ontbreekt", "saknas", "-", "--", "---", "–", "—", "−", "‒", "―", ".", "..", "...", "…", "·", "?", "??", "_", ":", "*", "/"]
) | {"not available", "no data", "k. a.", "n. a.", "n. d."}

_TOTALS = _words(
    "total, totals, tot, sum, sums, subtotal, sub-total, Σ, ∑, totale, totali, totaux, totales, "
    "totais, totaal, totalen, totalt, somme, somma, soma, suma, summa, summe, gesamt, insgesamt, "
    "gesamtsumme, gesamtergebnis, zwischensumme, sous-total, eindtotaal, razem, ogółem, celkem, "
    "spolu, összesen, yhteensä, i alt, ukupno, skupaj, toplam, σύνολο, итого, всего, сумма, "
    "разом, усього, общо, 合計, 合计, 总计, 總計, 計, 합계, jumlah, tổng, المجموع"
)
_TOTAL_QUALIFIERS = _words(
    "grand, row, rows, column, columns, col, marginal, overall, general, générale, geral, "
    "generale, complessivo, of, n, no, number, count, sample, all, ligne, colonne, fila, columna"
)
_PERHAPS_TOTALS = _words(
    "all, overall, both, combined, pooled, n, (all), margin, ensemble, tous, alle, zusammen, "
    "todos, tutti, som"
)
_MEANS = _words(
    "mean, means, grand mean, row mean, column mean, group mean, treatment mean, block mean, "
    "overall mean, mean ± sd, avg, mittelwert, promedio, gemiddelde, medelvärde, gennemsnit, "
    "gjennomsnitt, keskiarvo, průměr, átlag"
)
# These are also the middle of a scale: poor, average, good.
_MIDDLES = _words(
    "average, averages, median, mittel, durchschnitt, moyenne, médiane, media, mediana, średnia, "
    "среднее"
)
_SPREADS = _words(
    "sd, s.d., stdev, std, std dev, st dev, stddev, std deviation, standard deviation, se, s.e., "
    "sem, s.e.m., std error, standard error, variance, standardabweichung, stabw, standardfehler, "
    "varianz, écart-type, erreur type, desviación estándar, desviación típica, error estándar, "
    "varianza, deviazione standard, dev std, desvio padrão, standaarddeviatie, "
    "standaardafwijking, odchylenie standardowe, szórás"
)
_PERHAPS_STATISTICS = _words(
    "n, count, min, max, minimum, maximum, range, var, cv, cv%, iqr, mw, de, dp, ds, et, s, m"
)
_RESULTS = _words(
    "p value, p values, pvalue, p val, p-wert, valeur p, valor p, sig, significance, chi square, "
    "chi squared, chi sq, chisq, chi2, χ², χ 2, pearson chi square, df, degrees of freedom, "
    "odds ratio, 95% ci, or 95% ci, rr 95% ci, lsd, lsd 5%, lsd 0 05, f value, t value"
)
_PERHAPS_RESULTS = _words("p, or, rr, x2, t, f, cv, cv%")
_COMMENTS = _words(
    "note, notes, comment, comments, remark, remarks, bemerkung, bemerkungen, kommentar, remarque, "
    "remarques, commentaire, observaciones, notas, opmerking"
)
_SHARES = _words(
    "%, percent, per cent, percentage, pct, row %, column %, col %, % of total, valid percent, "
    "percentages, proportion, relative frequency, share, cum %, cum, "
    "cumulative frequency, cumulative percent, cumulative %, prozent, anteil, pourcentage, porcentaje, percentuale"
)
_COUNTS = _words(
    "freq, frequency, frequencies, count, counts, n, number, observed, obs count, cases, tally, "
    "anzahl, häufigkeit, effectif, effectifs, fréquence, frecuencia, recuento, cantidad, "
    "frequenza, conteggio, contagem, frequência, aantal, frequentie, antal, antall, liczba, "
    "počet, количество, частота"
)
_IDENTIFIERS = _words(
    "id, #, nr, no., num, index, obs, case, record, respondent, participant, subject, patient, "
    "student, animal, sample, rownames, unnamed 0, name, sujet, sujeto, proband"
)
_FACTORS = _words(
    "group, grp, treatment, trt, treat, condition, arm, block, batch, factor, level, class, "
    "category, type, sex, gender, site, region, variety, genotype, species, dose, dosage, "
    "conc, concentration, temperature, temp, year, month, week, day, time, visit, period, wave, rep, replicate, "
    "replication, run, trial, plot, row, column, grade, stage, face, age group, cohort, "
    "gruppe, behandlung, geschlecht, dosis, jahr, tag, wiederholung, groupe, traitement, bloc, "
    "sexe, année, jour, grupo, tratamiento, tratamento, bloque, bloco, sexo, año, ano, día, "
    "gruppo, trattamento, blocco, sesso, anno, groep, jaar, år, rok, год, группа"
)
_REPLICATES = _words(
    "rep, replicate, replication, repeat, block, blk, run, trial, subject, subj, participant, id, "
    "patient, person, student, animal, mouse, rat, sample, obs, observation, measurement, reading, "
    "judge, plot, wiederholung, bloc, bloque, bloco, blocco, répétition, repetición, sujet, sujeto"
)
_MEASURES = _words(
    "y, response, value, score, yield, weight, mass, height, length, width, depth, diameter, "
    "girth, volume, area, growth, gain, age, income, salary, price, cost, duration, speed, "
    "distance, pressure, strength, bmi, rating, ertrag, gewicht, rendement, poids, taille, peso, "
    "altura, rendimiento"
)
_UNIT = re.compile(
    r"[(\[](?:[kcmµμn]?(?:m|g|l|s|mol)|t|h|min|sec|mmhg|°[cf])[²³]?(?:/\w+)?[)\]]", re.I
)
_OUTCOMES = _words(
    "yes, no, true, false, positive, negative, present, absent, alive, dead, died, survived, "
    "cured, improved, success, failure, pass, fail, passed, failed, admitted, rejected, agree, "
    "disagree, cases, exposed, unexposed, ja, nein, oui, non, sí, sim, não"
)
_CAPTION = re.compile(
    r"(?:#+|//|>)\s+\S|[*†‡§¹²³ᵃᵇ]+\s?[^\W\d]|\[\d+ rows"
    r"|(?:table|tabelle|tableau|tabla|tabella|tabela|tabel|таблица)\s+\w?\d+(?:[.:]?\s*$|[.:]\s)"
    r"|(?:sources?|notes?|nb|abbreviations|key|quelle|anmerkung|hinweis|fuente|notas?|fonte|bron"
    r"|källa|źródło|источник|name|dtype)\s?[:.]\s",
    re.IGNORECASE,
)


def is_missing_mark(text: str) -> bool:
    return text.casefold() in _HUMAN_MARKS or is_machine_mark(text)


def is_machine_mark(text: str) -> bool:
    return text in _MACHINE_MARKS or text.casefold() in _MACHINE_MARKS


def is_total(label: str) -> bool:
    """ "Total" or "Row totals", but not "Total hip replacement"."""
    words = key(label).split()
    core = " ".join(word for word in words if word not in _TOTAL_QUALIFIERS)
    return core in _TOTALS


def may_be_total(label: str) -> bool:
    """ "All" or "North total": a total if the numbers bear it out."""
    name = key(label)
    return name in _PERHAPS_TOTALS or not _TOTALS.isdisjoint(name.split())


def is_plain_total(label: str) -> bool:
    """The word itself, as opposed to "Sum" or "Soma", which may be something else's name."""
    return is_total(label) and "tota" in key(label)


def is_mean(label: str) -> bool:
    return key(label) in _MEANS


def is_centre(label: str) -> bool:
    return is_mean(label) or key(label) in _MIDDLES


def is_spread(label: str) -> bool:
    return key(label) in _SPREADS


def is_statistic(label: str) -> bool:
    return is_centre(label) or is_spread(label)


def may_be_statistic(label: str) -> bool:
    """ "n" or "Max": a summary when it stands beside a Mean or SD."""
    return key(label) in _PERHAPS_STATISTICS


def is_result(label: str) -> bool:
    """ "P value" or "χ²": the outcome of someone else's test."""
    return key(label) in _RESULTS


def may_be_result(label: str) -> bool:
    return key(label) in _PERHAPS_RESULTS


def is_comment_name(label: str) -> bool:
    return key(label) in _COMMENTS


def is_share(label: str) -> bool:
    name = key(label)
    return name in _SHARES or name.startswith(("% within", "% of", "% innerhalb"))


def is_expected_name(label: str) -> bool:
    return bool(re.search(r"^(?:\S+ )?(?:expected|theoretical)\b|^(?:exp|ratio)$", key(label)))


def is_replicate_name(label: str) -> bool:
    """ "Rep 2", "Block IV" or "Subject": one of several like units that were measured."""
    return (
        re.sub(r"s?(?: ?\d+| [ivx]+| [a-z]| no| id| #)?$", "", key(label), count=1) in _REPLICATES
    )


def is_measure_name(label: str) -> bool:
    """ "Weight gain" or "Stem (cm)"."""
    return not _MEASURES.isdisjoint(key(label).split()) or bool(_UNIT.search(label))


def is_outcome(label: str) -> bool:
    """ "Yes" or "Died": what is counted, and never a group that is measured."""
    return key(label) in _OUTCOMES


def is_count_name(label: str) -> bool:
    return key(label) in _COUNTS


def is_identifier_name(label: str) -> bool:
    name = key(label)
    is_suffixed = name.endswith(" id") or bool(re.search(r"[a-z](?:ID|Id)$", label))
    return (name in _IDENTIFIERS and label.casefold() != "no") or is_suffixed


def is_factor_name(label: str) -> bool:
    """Whether a column so named holds categories, even if they are written as numbers."""
    return re.sub(r" (?:no|nr|number|code|#)$", "", key(label)) in _FACTORS


def is_caption(text: str) -> bool:
    """Whether a line opens as only a comment, a caption or a footnote does."""
    return bool(_CAPTION.match(text))


def is_note(text: str) -> bool:
    """Whether a cell on its own reads as prose, and not as a label or a mistyped value."""
    return is_caption(text) or len(text.split()) > 3
