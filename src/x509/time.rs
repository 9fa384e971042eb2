//! A moment, as certificates state it.

use crate::{Error, ErrorKind, Result};
use chrono::{DateTime, Local, NaiveDate, NaiveDateTime, TimeDelta, Utc};
use der::asn1::AnyRef;
use der::{Tag, Tagged};
use std::fmt;
use std::str::FromStr;

/// A moment in UTC, to the second. It displays as `2026-03-01 12:00:00 UTC`.
///
/// It parses from `2026-03-01`, which is the start of that day, from `2026-03-01 12:00:00`, and from RFC 3339.
/// `now`, `today` and today's date are the present moment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Time(DateTime<Utc>);

impl Time {
    /// The present moment.
    pub fn now() -> Self {
        Self::from_unix_seconds(Utc::now().timestamp())
    }

    /// So many seconds after the start of 1970. A number out of range gives that start.
    pub fn from_unix_seconds(seconds: i64) -> Self {
        Self(DateTime::from_timestamp(seconds, 0).unwrap_or_default())
    }

    /// The seconds since the start of 1970.
    pub fn unix_seconds(self) -> i64 {
        self.0.timestamp()
    }

    /// The day, as YYYY-MM-DD.
    pub fn date(self) -> String {
        self.0.format("%Y-%m-%d").to_string()
    }

    /// Such as `2026-03-01T12:00:00Z`, which is one word for a shell.
    pub(crate) fn to_rfc3339(self) -> String {
        self.0.format("%Y-%m-%dT%H:%M:%SZ").to_string()
    }

    pub(crate) fn plus_days(self, days: u32) -> Option<Self> {
        self.0.checked_add_signed(TimeDelta::days(days.into())).map(Self)
    }

    /// A UTCTime has a year from 1950 to 2049 (RFC 5280, 4.1.2.5). Old certificates may leave out the seconds
    /// or add a time zone, so only the digits count.
    pub(super) fn decoded(time: AnyRef) -> Option<Self> {
        let value = str::from_utf8(time.value()).ok()?;
        let digits = value.split(|c: char| !c.is_ascii_digit()).next()?;
        let century = match time.tag() {
            Tag::UtcTime if digits < "50" => "20",
            Tag::UtcTime => "19",
            _ => "",
        };
        let mut unread = century.bytes().chain(digits.bytes());
        let mut next_digit = || unread.next().map_or(0, |digit| u32::from(digit - b'0'));
        let [year, month, day, hour, minute, second] = [4, 2, 2, 2, 2, 2]
            .map(|width| (0..width).fold(0, |number, _| 10 * number + next_digit()));
        // A leap second counts as the second before it.
        let second = if second == 60 { 59 } else { second };
        let time =
            NaiveDate::from_ymd_opt(year as i32, month, day)?.and_hms_opt(hour, minute, second)?;
        unread.next().is_none().then_some(Self(time.and_utc()))
    }

    /// As [`Self::decoded`], but only in the form that RFC 5280 allows: with seconds, and in UTC.
    pub(super) fn from_any(time: AnyRef) -> der::Result<Self> {
        let digits = match (time.tag(), time.value()) {
            (Tag::UtcTime, [digits @ .., b'Z']) if digits.len() == 12 => digits,
            (Tag::GeneralizedTime, [digits @ .., b'Z']) if digits.len() == 14 => digits,
            _ => return Err(der::ErrorKind::DateTime.into()),
        };
        let is_well_formed = digits.iter().all(u8::is_ascii_digit);
        Self::decoded(time).filter(|_| is_well_formed).ok_or(der::ErrorKind::DateTime.into())
    }

    /// None outside the years 1970 to 9999.
    pub(crate) fn encoded(self) -> Option<x509_cert::time::Time> {
        let since_1970 = std::time::Duration::from_secs(self.unix_seconds().try_into().ok()?);
        Some(der::DateTime::from_unix_duration(since_1970).ok()?.into())
    }
}

impl fmt::Display for Time {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.format("%Y-%m-%d %H:%M:%S UTC").fmt(f)
    }
}

impl FromStr for Time {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text, Self::now(), Local::now().date_naive())
    }
}

impl Time {
    /// `local_day` is the date that the user's clock shows at the moment `now`.
    fn parse(text: &str, now: Self, local_day: NaiveDate) -> Result<Self> {
        let text = text.trim();
        if text.eq_ignore_ascii_case("now") || text.eq_ignore_ascii_case("today") {
            return Ok(now);
        }
        let plain = text.trim_end_matches("UTC").trim_end_matches(['Z', ' ']).replace('T', " ");
        let with_offset = || Some(DateTime::parse_from_rfc3339(text).ok()?.naive_utc());
        let with_time = |format| NaiveDateTime::parse_from_str(&plain, format).ok();
        let as_day = || {
            let day = NaiveDate::parse_from_str(&plain, "%Y-%m-%d").ok()?;
            let utc_day = now.0.date_naive();
            // West of UTC, a day goes on after it has ended there. A day that is still to come there is never now.
            let is_today = day == utc_day || (day == local_day && day < utc_day);
            if is_today { Some(now.0.naive_utc()) } else { day.and_hms_opt(0, 0, 0) }
        };
        let time = with_offset()
            .or_else(|| with_time("%Y-%m-%d %H:%M:%S"))
            .or_else(|| with_time("%Y-%m-%d %H:%M"))
            .or_else(as_day);
        // `01-03-26` would otherwise be a day in the year 1.
        let starts_with_year = text.find('-') == Some(4);
        match time.filter(|_| starts_with_year) {
            Some(time) => Ok(Self::from_unix_seconds(time.and_utc().timestamp())),
            None => Err(ErrorKind::InvalidInput
                .because(format!("{} is not a date", crate::text::quoted(text)))
                .with_hint("write it as 2026-03-01, as 2026-03-01T12:00:00Z, or as now")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_are_read_as_chrono_reads_them() {
        let mut random = crate::secret::Random::seeded(1);
        let mut valid_count = 0;
        for _ in 0..20_000 {
            let [length, fields @ ..] = random.array::<9>();
            let limits = [100, 100, 14, 33, 25, 61, 62, 100];
            let pairs =
                fields.iter().zip(limits).map(|(byte, limit)| format!("{:02}", byte % limit));
            let digits = &pairs.collect::<String>()[..usize::from(length % 17)];
            let expected = NaiveDateTime::parse_from_str(&format!("{digits:0<14}"), "%Y%m%d%H%M%S");
            let expected =
                expected.ok().map(|time| Time::from_unix_seconds(time.and_utc().timestamp()));
            let encoded = AnyRef::new(Tag::GeneralizedTime, digits.as_bytes()).unwrap();
            assert_eq!(Time::decoded(encoded), expected, "{digits}");
            valid_count += usize::from(expected.is_some());
        }
        assert!(valid_count > 1000);
    }

    #[test]
    fn today_is_now_and_any_other_day_is_its_start() {
        let now: Time = "2026-03-02T01:30:00Z".parse().unwrap();
        let meaning =
            |text, local_day: &str| Time::parse(text, now, local_day.parse().unwrap()).unwrap();
        for text in ["now", " Now ", "today", "2026-03-02"] {
            assert_eq!(meaning(text, "2026-03-02"), now, "{text}");
        }
        assert_eq!(meaning("2026-03-01", "2026-03-01"), now);
        for (text, local_day, start) in [
            ("2026-03-01", "2026-03-02", "2026-03-01 00:00:00 UTC"),
            ("2026-03-03", "2026-03-03", "2026-03-03 00:00:00 UTC"),
            ("2026-03-02 00:00", "2026-03-02", "2026-03-02 00:00:00 UTC"),
        ] {
            assert_eq!(meaning(text, local_day).to_string(), start);
        }
    }
}
