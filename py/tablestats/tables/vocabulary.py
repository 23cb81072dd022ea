"""Words that say something about a table, in the main European languages.

Words are compared by their `key`, so case, accents and punctuation do not matter.
"""

import re
import unicodedata

# No such word is longer; anything that is needs no key.
_LONGEST = 48


def key(label: str) -> str:
    """ "Écart-type (cm):" → "ecart type"."""
    if len(label) > _LONGEST:
        return "?"
    label = re.sub(r"(?<=.)[(\[].*", "", label.strip())
    letters = unicodedata.normalize("NFKD", label.casefold())
    return " ".join(re.findall(r"[^\W_]+|[%∑#]", re.sub("[\u0300-\u036f]", "", letters)))


def _words(listing: str) -> frozenset[str]:
    return frozenset(key(word) for word in listing.split(","))


# What software writes for a missing value; nobody names a category so.
_MACHINE_MARKS = frozenset(
    "#n/a #na #nv #n/d #n/b #n/v #н/д #saknas! #i/t #puuttuu! <na> #null! \\n".split()
) | {"NaN", "nan", "NULL", "NaT"}
# Missing among numbers, but possibly a category among words.
_HUMAN_MARKS = frozenset(
    "na n/a n.a. n.a nan null none nil missing nd n/d n.d. n.d nr n.r. nc n.c. n/c k.a. ka n.v. "
    "s/d s.d. s/o n.b. nvt n.v.t. b.d. brak н/д fehlt fehlend manquant mancante faltante perdido "
    "ontbreekt saknas - -- --- – — − ‒ ― . .. ... … · ? ?? _ : * /".split()
) | {"not available", "no data", "k. a.", "n. a.", "n. d."}

_TOTALS = _words(
    "total, totals, tot, sum, sums, subtotal, sub-total, Σ, ∑, totale, totali, totaux, totales, "
    "totais, totaal, totalen, totalt, somme, somma, soma, suma, summa, summe, gesamt, insgesamt, "
    "gesamtsumme, gesamtergebnis, zwischensumme, sous-total, eindtotaal, razem, ogółem, celkem, "
    "spolu, összesen, yhteensä, i alt, ukupno, skupaj, toplam, σύνολο, итого, всего, сумма, "
    "разом, усього, общо"
)
_TOTAL_QUALIFIERS = _words(
    "grand, row, rows, column, columns, col, marginal, overall, general, générale, geral, "
    "generale, complessivo, of, n, no, number, count, sample, all, ligne, colonne, fila, columna"
)
_PERHAPS_TOTALS = _words(
    "all, overall, both, combined, pooled, n, (all), margin, ensemble, tous, alle, zusammen, "
    "todos, tutti, som"
)
_STATISTICS = _words(
    "mean, means, average, avg, median, sd, s.d., stdev, std, std dev, st dev, stddev, "
    "std deviation, standard deviation, se, s.e., sem, s.e.m., std error, standard error, "
    "variance, mean ± sd, grand mean, row mean, column mean, group mean, mittelwert, mittel, "
    "durchschnitt, standardabweichung, stabw, standardfehler, varianz, moyenne, médiane, "
    "écart-type, erreur type, media, promedio, mediana, desviación estándar, desviación típica, "
    "error estándar, varianza, deviazione standard, dev std, desvio padrão, gemiddelde, "
    "standaarddeviatie, standaardafwijking, medelvärde, gennemsnit, gjennomsnitt, keskiarvo, "
    "średnia, odchylenie standardowe, průměr, átlag, szórás, среднее"
)
_PERHAPS_STATISTICS = _words(
    "n, count, min, max, minimum, maximum, range, var, cv, cv%, iqr, mw, de, dp, ds, et, s, m"
)
_P_VALUES = _words("p value, pvalue, p val, p-wert, valeur p, valor p, sig, significance")
_SHARES = _words(
    "%, percent, per cent, percentage, pct, row %, column %, col %, % of total, valid percent, "
    "cumulative percent, cumulative %, prozent, anteil, pourcentage, porcentaje, percentuale"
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
    "concentration, year, month, week, day, time, visit, period, wave, rep, replicate, "
    "replication, run, trial, plot, row, column, grade, stage, face, age group, cohort, "
    "gruppe, behandlung, geschlecht, dosis, jahr, tag, wiederholung, groupe, traitement, bloc, "
    "sexe, année, jour, grupo, tratamiento, tratamento, bloque, bloco, sexo, año, ano, día, "
    "gruppo, trattamento, blocco, sesso, anno, groep, jaar, år, rok, год, группа"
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


def is_statistic(label: str) -> bool:
    return key(label) in _STATISTICS


def may_be_statistic(label: str) -> bool:
    """ "n" or "Max": a summary when it stands beside a Mean or SD."""
    return key(label) in _PERHAPS_STATISTICS


def is_p_value(label: str) -> bool:
    return key(label) in _P_VALUES


def is_share(label: str) -> bool:
    return key(label) in _SHARES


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
