//! Times and sizes as people write them.

use std::time::Duration;

pub(crate) const KIB: u64 = 1 << 10;
pub(crate) const MIB: u64 = 1 << 20;
pub(crate) const GIB: u64 = 1 << 30;
pub(crate) const MAX_TIME: Duration = Duration::from_secs(24 * 3600);
pub(crate) const MAX_SIZE_BYTES: u64 = 1024 * GIB;

fn number_and_unit(text: &str) -> Option<(f64, String)> {
    let text = text.trim();
    let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    Some((number.trim().parse().ok()?, unit.to_ascii_lowercase()))
}

/// Reads `1.5s`, `300ms` or `2min`; a bare number is seconds.
pub(crate) fn parse_time(text: &str) -> Result<Duration, String> {
    let seconds = number_and_unit(text).and_then(|(number, unit)| match unit.as_str() {
        "" | "s" | "sec" | "second" | "seconds" => Some(number),
        "ms" => Some(number / 1e3),
        "m" | "min" => Some(number * 60.0),
        "h" => Some(number * 3600.0),
        _ => None,
    });
    seconds.and_then(time_from_seconds).ok_or_else(|| {
        format!("{text:?} is not a time from 1ms to 24h; write it like 1.5s or 300ms")
    })
}

/// Returns `None` unless the time is from 1 ms to 24 h.
pub(crate) fn time_from_seconds(seconds: f64) -> Option<Duration> {
    (0.001..=MAX_TIME.as_secs_f64())
        .contains(&seconds)
        .then(|| Duration::from_micros((seconds * 1e6).round() as u64))
}

/// Reads `256MiB` or `1G`. As in contest statements, `MB` means `MiB`; so does a bare number.
pub(crate) fn parse_size(text: &str) -> Result<u64, String> {
    let bytes = number_and_unit(text).and_then(|(number, unit)| {
        let unit_bytes = match unit.as_str() {
            "b" => 1,
            "k" | "kb" | "kib" => KIB,
            "" | "m" | "mb" | "mib" => MIB,
            "g" | "gb" | "gib" => GIB,
            _ => return None,
        };
        Some(number * unit_bytes as f64)
    });
    match bytes {
        Some(bytes) if (1.0..=MAX_SIZE_BYTES as f64).contains(&bytes) => Ok(bytes as u64),
        _ => Err(format!(
            "{text:?} is not a size from 1B to 1024GiB; write it like 256MiB"
        )),
    }
}

/// Writes a time for a message, in a form that [`parse_time`] can read.
pub(crate) fn show_time(time: Duration) -> String {
    match time.as_millis() {
        millis @ ..1000 => format!("{millis} ms"),
        millis => format!("{} s", millis as f64 / 1e3),
    }
}

/// Writes a size for a message, to one decimal place.
pub(crate) fn show_size(bytes: u64) -> String {
    let units = [(GIB, "GiB"), (MIB, "MiB"), (KIB, "KiB")];
    let (unit_bytes, unit) = units
        .into_iter()
        .find(|(size, _)| bytes >= *size)
        .unwrap_or((1, "B"));
    format!(
        "{} {unit}",
        (bytes as f64 / unit_bytes as f64 * 10.0).round() / 10.0
    )
}

pub(crate) fn millis(time: Duration) -> f64 {
    time.as_micros() as f64 / 1e3
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_and_sizes_are_read_with_their_units() {
        assert_eq!(parse_time("1.5s"), Ok(Duration::from_millis(1500)));
        assert_eq!(parse_time("300 MS"), Ok(Duration::from_millis(300)));
        assert_eq!(parse_time("1.5E+00"), Ok(Duration::from_millis(1500)));
        assert_eq!(parse_size("256 MB"), Ok(256 * MIB));
        assert_eq!(parse_size("0.5GiB"), Ok(512 * MIB));
    }

    #[test]
    fn nonsense_is_refused() {
        for text in [
            "",
            "0",
            "-1",
            "nan",
            "inf",
            "1e400",
            "1,5s",
            "5 parsecs",
            "99999999999999",
        ] {
            assert!(
                parse_time(text).is_err() && parse_size(text).is_err(),
                "{text}"
            );
        }
    }
}
