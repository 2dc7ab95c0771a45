//! Numbers that may be formulas of named values.

use std::collections::BTreeMap;

use chainage_mappings::advice;
use exmex::Express;
use toml::Spanned;

use crate::file::Fault;

/// A number, or a text such as `"width / 2"`.
pub(crate) type Formula = Spanned<toml::Value>;

/// The number that each name stands for.
pub(crate) type Values = BTreeMap<String, f64>;

/// The parser goes one call deeper for each bracket, so the length is bounded.
const LONGEST: usize = 300;

/// No part of a railway measures more metres.
const LARGEST: f64 = 1e6;

pub(crate) fn evaluate(formula: &Formula, values: &Values) -> Result<f64, Fault> {
    let number = match formula.get_ref() {
        toml::Value::Integer(number) => *number as f64,
        toml::Value::Float(number) => *number,
        toml::Value::String(text) => {
            of_text(text, values).map_err(|cause| Fault::at(formula, cause))?
        }
        _ => {
            return Err(Fault::at(
                formula,
                "a number, or a formula in quotes, is needed here",
            ));
        }
    };
    if number.is_nan() || number.abs() > LARGEST {
        return Err(Fault::at(
            formula,
            format!("this comes to {number}, which is out of range"),
        ));
    }
    Ok(number)
}

/// The value of a formula that may be left out for zero.
pub(crate) fn or_zero(formula: Option<&Formula>, values: &Values) -> Result<f64, Fault> {
    formula.map_or(Ok(0.0), |formula| evaluate(formula, values))
}

fn of_text(text: &str, values: &Values) -> Result<f64, String> {
    if text.len() > LONGEST {
        return Err(format!(
            "a formula has at most {LONGEST} letters; give its parts names as parameters"
        ));
    }
    let invalid = |_| format!("\"{text}\" is no formula");
    let expression = exmex::parse::<f64>(&with_braces(text)).map_err(invalid)?;
    let mut arguments = Vec::new();
    for name in expression.var_names() {
        let Some(value) = values.get(name) else {
            let known = values.keys().map(String::as_str);
            return Err(format!(
                "there is no parameter \"{name}\" above this{}",
                advice(name, known)
            ));
        };
        arguments.push(*value);
    }
    expression.eval(&arguments).map_err(invalid)
}

/// The text with each name in braces, so that the parser never takes `e` or `min_depth` for a word
/// of its own.
fn with_braces(text: &str) -> String {
    let is_in_word = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == '.';
    let mut braced = String::new();
    let mut rest = text;
    while let Some(start) = rest.find(is_in_word) {
        let end = rest[start..]
            .find(|letter| !is_in_word(letter))
            .map_or(rest.len(), |length| start + length);
        let word = &rest[start..end];
        let is_name = !word.starts_with(|first: char| first.is_ascii_digit() || first == '.')
            && !rest[end..].trim_start().starts_with('(');
        braced += &rest[..start];
        braced += &if is_name {
            format!("{{{word}}}")
        } else {
            word.to_owned()
        };
        rest = &rest[end..];
    }
    braced + rest
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_has_the_usual_order() {
        let values = Values::from([("e".to_owned(), 2.0), ("min_depth".to_owned(), 0.5)]);
        for (text, expected) in [
            ("-e - 1", -3.0),
            ("1 + e * (3 - min_depth) / 2", 3.5),
            ("8 / e / e", 2.0),
            ("1 - e + 4 - 1", 2.0),
            ("sqrt(abs(-e * 8))", 4.0),
        ] {
            assert_eq!(of_text(text, &values), Ok(expected), "{text}");
        }
        assert!(
            of_text("mindepth", &values)
                .unwrap_err()
                .ends_with("min_depth")
        );
    }
}
