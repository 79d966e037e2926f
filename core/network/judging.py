"""The verdict on a network: which station lacks data, which is getting worse, and which slips most."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence

from ..arguments import expect
from ..messages import Message, joined
from ..quality import RATE_LIMITS
from ..quality.findings import scope
from ..quality.judging import completeness_tone
from ..verdicts import BAD, CAUTION, GOOD, Verdict, worst
from .ranking import Ranking, StationDay, StationSummary

NAMED = 5
DEPARTURE_WORDS = {
    "main_rate": Message("more slips"),
    "epoch_share": Message("lost epochs"),
    "observed_share": Message("lost phases"),
    "strength_dbhz": Message("weaker signals"),
    "mp1_m": Message("more multipath"),
    "mp2_m": Message("more multipath"),
}


def judge(ranking: Ranking) -> Verdict:
    expect(Ranking, ranking=ranking)
    stations = ranking.stations
    worse = [history.days[-1] for history in ranking.histories if history.days[-1].departures]
    tone, on_rates = _on_rates(stations)
    sentences, troubles = [], list(_troubles(ranking, worse))
    if stations and not stations[0].is_complete:
        least = stations[0]
        tone = worst(tone, completeness_tone(least.completeness))
        share = least.completeness
        sentences.append(Message("{station} has only {share:.1%} of its data.", station=least.station, share=share))
    if worse:
        sentences.append(Message("Getting worse: {stations}.", stations=_names([day.summary for day in worse])))
    tone = worst(tone, CAUTION if troubles else GOOD)
    findings = (*troubles, *_unmasked(ranking), _totals(ranking))
    return Verdict(tone, joined([*sentences, on_rates], " "), tuple(_advice(ranking, tone)), findings)


def departure_words(day: StationDay) -> str:
    return joined(dict.fromkeys(DEPARTURE_WORDS[name] for name in day.departures))


def dates_text(dates: Sequence[dt.date]) -> str:
    """Days that follow each other are named by the first and the last."""
    runs: list[list[dt.date]] = []
    for date in dates:
        if runs and (date - runs[-1][-1]).days == 1:
            runs[-1].append(date)
        else:
            runs.append([date])
    texts = (
        Message("{first} to {last}", first=str(run[0]), last=str(run[-1])) if run[1:] else str(run[0]) for run in runs
    )
    return _first_few(list(texts))


def _on_rates(stations: Sequence[StationSummary]) -> tuple[str, str]:
    rated = [(summary.quality.main_rate or 0.0, summary) for summary in stations if summary.quality.main_tested]
    if not rated:
        return BAD, Message("Nothing on the main bands could be tested.")
    rate, highest = max(rated, key=lambda pair: pair[0])
    if not rate:
        return GOOD, Message("No slips were found on the main bands.")
    return BAD if rate >= RATE_LIMITS[-1] else CAUTION if rate >= RATE_LIMITS[0] else GOOD, Message(
        "{station} has the highest slip rate: {rate:,.1f} per 10,000 {where}.",
        station=highest.station,
        rate=rate,
        where=scope(highest.quality),
    )


def _troubles(ranking: Ranking, worse: Sequence[StationDay]) -> Iterator[str]:
    lacking = [summary for summary in ranking.stations if summary.missing_days]
    for summary in lacking[:NAMED]:
        yield Message(
            "{station} has no data on {count:,} {count:day|days}: {dates}.",
            station=summary.station,
            count=len(summary.missing_days),
            dates=dates_text(summary.missing_days),
        )
    if lacking[NAMED:]:
        yield Message("Whole days are also missing at {stations}.", stations=_names(lacking[NAMED:]))
    lossy = [summary for summary in ranking.stations[1:] if not summary.is_complete and not summary.missing_days]
    if lossy:
        yield Message("Part of the data is also missing at {stations}.", stations=_names(lossy))
    for day in worse[:NAMED]:
        yield Message(
            "{station} has {troubles} on its last day, {day}.",
            station=day.summary.station,
            troubles=departure_words(day),
            day=str(day.day),
        )
    earlier = [one.summary for one in ranking.histories if one.summary.departing_days and not one.days[-1].departures]
    if earlier:
        yield Message("Worse than usual on an earlier day: {stations}.", stations=_names(earlier))
    if ranking.errors:
        yield Message("{count:,} {count:file|files} failed, and could not be counted.", count=len(ranking.errors))


def _unmasked(ranking: Ranking) -> Iterator[str]:
    """If only some of the days have orbits."""
    unmasked = [one.summary for one in ranking.histories if any(d.summary.quality.mask_deg is None for d in one.days)]
    if unmasked and any(summary.quality.mask_deg is not None for summary in ranking.stations):
        yield Message(
            "Days without orbits count slips at every elevation, which ranks these worse: {stations}.",
            stations=_names(unmasked),
        )


def _totals(ranking: Ranking) -> str:
    sentences = [
        Message(
            "{slips:,} {slips:slip|slips} in {files:,} {files:file|files} of {stations:,} {stations:station|stations}, "
            "of which the ranking counts {main:,}.",
            slips=ranking.counts.slips,
            files=ranking.scanned,
            stations=len(ranking.stations),
            main=sum(summary.quality.main_slips for summary in ranking.stations),
        )
    ]
    repeated = sum(summary.repeated_files for summary in ranking.stations)
    if repeated:
        sentences.append(Message("Left out as a repeat of another: {count:,} {count:file|files}.", count=repeated))
    return joined(sentences, " ")


def _advice(ranking: Ranking, tone: str) -> Iterator[str]:
    stations = ranking.stations
    if any(summary.missing_days or not summary.is_complete for summary in stations):
        yield Message("Where data is missing, check the download first, and then the station's logger, power and link.")
    if tone != GOOD and stations and not any(summary.reports for summary in stations):
        yield Message("To see when and where in the sky the slips are, write each file's report with {@report_folder}.")


def _names(stations: Sequence[StationSummary]) -> str:
    return _first_few([summary.station for summary in stations])


def _first_few(texts: Sequence[str]) -> str:
    if len(texts) <= NAMED:
        return joined(texts)
    return Message("{names} and {count:,} more", names=joined(texts[:NAMED]), count=len(texts) - NAMED)
