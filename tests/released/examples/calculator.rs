//! A string is a graph too, so a query with actions is a parser.

use cfpq::{Query, Result, outgoing, recursive};

type Parser<T> = Query<usize, char, T>;

fn symbol(wanted: char) -> Parser<char> {
    outgoing(move |&token| token == wanted)
}

/// `operand`s with either operator between them, grouped from the left.
fn chain(operand: &Parser<f64>, operators: [char; 2]) -> Parser<f64> {
    let apply = |((left, operator), right): ((f64, char), f64)| match operator {
        '+' => left + right,
        '-' => left - right,
        '*' => left * right,
        _ => left / right,
    };
    recursive(|left| left.then(&symbol(operators[0]).or(&symbol(operators[1]))).then(operand).map(apply).or(operand))
}

pub fn main() -> Result<()> {
    let digit = outgoing(char::is_ascii_digit).map(|digit| f64::from(u32::from(digit) - u32::from('0')));
    let number = digit.at_least_once().map(|digits| digits.iter().fold(0.0, |tens, ones| 10.0 * tens + ones));
    let sum =
        recursive(|sum| chain(&chain(&number.or(&sum.between(&symbol('('), &symbol(')'))), ['*', '/']), ['+', '-']));
    for text in ["10-4-3", "2*(3+4)/7+15", "2*(3"] {
        let tokens: Vec<char> = text.chars().collect();
        match sum.on(&tokens[..]).from([0]).to([tokens.len()]).values()?.next().transpose()? {
            Some(value) => println!("{text} = {value}"),
            None => println!("{text} is not an expression"),
        }
    }
    Ok(())
}
