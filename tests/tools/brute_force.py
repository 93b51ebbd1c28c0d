"""The right answers for DNA, from the definitions. Documents are a dictionary from name to letters."""


def reverse_complement(letters):
    return letters[::-1].translate(str.maketrans("ACGT", "TGCA"))


def locate(documents, pattern, both_strands=False, mismatches=0):
    """(document, start, mismatches, strand) for each hit, in order."""
    strands = [("+", pattern)] + ([("-", reverse_complement(pattern))] if both_strands else [])
    hits = []
    for name, letters in documents.items():
        for start in range(len(letters) - len(pattern) + 1):
            window = letters[start:start + len(pattern)]
            for strand, wanted in strands:
                distance = sum(map(str.__ne__, window, wanted)) if mismatches else int(window != wanted)
                if distance <= mismatches and "N" not in window:
                    hits.append((name, start, distance, strand))
    return hits


def maximal_spans(documents, query, both_strands=False):
    """(start, end) of each span that occurs and lies in no longer one that does."""
    text = "|".join(documents.values()).replace("N", "|")
    if both_strands:
        text += "|" + reverse_complement(text)
    spans = []
    end = 0
    for start in range(len(query)):
        reached = end = max(end, start)
        while end < len(query) and query[start:end + 1] in text:
            end += 1
        if end > reached:
            spans.append((start, end))
    return spans
