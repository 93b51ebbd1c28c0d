"""Edits, PAMs and best hits through the package. The library's tests check the hits at large."""

import numpy as np
import pytest

import sparsix
from sparsix import Alignment


def test_every_form_of_align_gives_the_same_rows(dna, patterns):
    options = dict(edits=2, both_strands=True, limit=30)
    singly = [dna.align(pattern, **options) for pattern in patterns]
    assert {hit.distance for hits in singly for hit in hits} == {0, 1, 2}
    batch = dna.align_batch(patterns, threads=2, **options)
    assert [rows.tolist() for rows in batch] == singly
    streamed = []
    dna.align_each(patterns, lambda _, rows: streamed.extend(rows.tolist()), **options)
    assert streamed == batch.rows.tolist()
    assert dna.cigars(patterns[0], batch[0], **options) == dna.cigars(patterns[0], singly[0], **options)


def test_counts_by_distance_are_those_of_the_hits(dna, patterns):
    for options in dict(edits=2, pam="NG"), dict(mismatches=2, pam5="T", best=True):
        found = dna.align_batch(patterns, **options)
        counted = [np.bincount(rows["distance"], minlength=3) for rows in found]
        assert dna.count_by_distance(patterns, **options).tolist() == np.array(counted).tolist()
    assert dna.count_by_distance([], edits=2).shape == (0, 3)


def test_options_reach_the_library(make):
    index = make({"one": "TTGATACAGGCAGG"}, alphabet="dna")
    hits = index.align("GAYTACAGGC", edits=1, iupac=True, pam="NGG")
    assert hits == [Alignment(0, 2, 14, 1, "+")]
    assert index.cigars("GCCTGTAATC", [Alignment(0, 2, 11, 1, "-")], edits=1) == ["2=1I7="]
    with pytest.raises(sparsix.UsageError, match="align"):
        index.locate("GATTACA", edits=1)
    for located in index.locate("GATAC"), index.locate_batch(["GATAC"])[0]:
        with pytest.raises(sparsix.UsageError, match="hits of align"):
            index.cigars("GATAC", located)
    protein = make({"p": "PEPTLDEK"}, alphabet="protein")
    assert [protein.count("PEPTIDEQ", equate=groups) for groups in ("IL", ["IL", "KQ"], "IL,KQ")] == [0, 1, 1]
    with pytest.raises(sparsix.UsageError, match="equate"):
        protein.count("PEP", equate=[5])
