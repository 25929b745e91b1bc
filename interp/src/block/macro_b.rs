//! The statements and operands of macro B, on Haas and Fanuc controls.

use super::scanner::Scanner;
use super::{Expr, Function, Op, Operator, Printed, Statement, Table, Variable};
use crate::dialect::{Cause, Language};
use crate::fault::Outcome;

/// Each function, and whether a Haas has it.
const FUNCTIONS: [(&str, Function, bool); 16] = [
    ("SIN", Function::Sin, true),
    ("COS", Function::Cos, true),
    ("TAN", Function::Tan, true),
    ("ASIN", Function::Asin, true),
    ("ACOS", Function::Acos, true),
    ("ATAN", Function::Atan, true),
    ("SQRT", Function::Sqrt, true),
    ("ABS", Function::Abs, true),
    ("ROUND", Function::Round, true),
    ("FIX", Function::Fix, true),
    ("FUP", Function::Fup, false),
    ("LN", Function::Ln, false),
    ("EXP", Function::Exp, false),
    ("BIN", Function::Bin, false),
    ("BCD", Function::Bcd, false),
    ("ATN", Function::Atan, false),
];

impl Scanner<'_> {
    /// Reads a statement that begins with a keyword, if one stands here.
    pub fn keyword(&mut self) -> Outcome<bool> {
        let start = self.at;
        let statement = if self.eat_word("IF") {
            return self.condition(start).map(|()| true);
        } else if self.eat_word("GOTO") {
            Statement::Goto(self.expression()?)
        } else if self.eat_word("WHILE") || self.eat_word("WH") {
            let condition = self.bracketed()?;
            if !self.eat_word("DO") {
                return Err(self.expected(Cause::BadCondition, "DO"));
            }
            Statement::Do(self.loop_number(start)?, Some(condition))
        } else if self.eat_word("DO") {
            Statement::Do(self.loop_number(start)?, None)
        } else if self.eat_word("END") {
            Statement::End(self.loop_number(start)?)
        } else if self.eat_word("DPRNT") {
            Statement::Print(self.printed()?)
        } else if self.eat_word("POPEN") || self.eat_word("PCLOS") {
            Statement::Nothing
        } else if self.syntax.language == Language::Fanuc
            && (self.eat_word("BPRNT") || self.eat_word("SETVN"))
        {
            // Binary output and the names of variables change nothing that the twin shows.
            self.at = self.text.len();
            Statement::Nothing
        } else {
            return Ok(false);
        };
        self.state(statement, start).map(|()| true)
    }

    pub fn state(&mut self, statement: Statement, start: usize) -> Outcome {
        if self.block.statement.replace(statement).is_some() {
            return Err(self.refuse(
                Cause::BadExpression,
                start,
                "is a second statement in its block",
            ));
        }
        Ok(())
    }

    fn condition(&mut self, start: usize) -> Outcome {
        if self.peek() != Some(b'[') || self.block.guard.is_some() {
            return Err(self.refuse(
                Cause::BadCondition,
                start,
                "needs one condition, in square brackets",
            ));
        }
        let condition = Some(self.bracketed()?);
        if self.eat_word("GOTO") {
            self.block.jump_guard = condition;
            let target = self.expression()?;
            return self.state(Statement::Goto(target), start);
        }
        if !self.eat_word("THEN") {
            return Err(self.expected(Cause::BadCondition, "THEN or GOTO"));
        }
        if self.eat_word("GOTO") {
            return Err(self
                .refuse(Cause::BadGoto, start, "has both THEN and GOTO")
                .hint("leave out THEN"));
        }
        self.block.guard = condition;
        Ok(())
    }

    fn loop_number(&mut self, start: usize) -> Outcome<usize> {
        self.peek();
        match self.number()? {
            Some((number @ (1.0 | 2.0 | 3.0), _)) => Ok(number as usize - 1),
            _ => Err(self.refuse(Cause::BadCondition, start, "needs a loop number of 1, 2 or 3")),
        }
    }

    pub fn assignment(&mut self) -> Outcome {
        let start = self.at;
        let index = self.compile(Self::variable_number)?;
        if !self.eat(b'=') {
            return Err(self.expected(Cause::BadExpression, "`=`"));
        }
        let value = self.expression()?;
        self.state(Statement::Assign(Variable { table: Table::Numbered, index }, value), start)
    }

    /// The value of a word that is a variable or a bracket.
    pub fn address_value(&mut self) -> Outcome<Expr> {
        self.in_address = true;
        let value = self.compile(Self::operand);
        self.in_address = false;
        value
    }

    /// Reads `#12` or `#[...]`, and leaves the number.
    fn variable_number(&mut self) -> Outcome {
        self.at += 1;
        if self.peek() == Some(b'[') {
            let in_address = std::mem::take(&mut self.in_address);
            self.group()?;
            self.in_address = in_address;
            return Ok(());
        }
        let Some((number, _)) = self.number()? else {
            return Err(self.expected(Cause::BadVariable, "a variable's number"));
        };
        // Digits after a point pick a bit of a machine parameter, and the twin holds none.
        self.emit(Op::Number(number.trunc()));
        Ok(())
    }

    pub fn macro_b_operand(&mut self) -> Outcome {
        if self.peek() == Some(b'#') {
            self.variable_number()?;
            self.emit(Op::Load(Table::Numbered));
            return Ok(());
        }
        let start = self.at;
        let name = &self.rest()[..self.rest().bytes().take_while(u8::is_ascii_alphabetic).count()];
        let is_fanuc = self.syntax.language == Language::Fanuc;
        // A Fanuc takes a function by its first two letters.
        let is_named = |full: &str| {
            let shown =
                if is_fanuc && name.len() >= 2 { full.get(..name.len()) } else { Some(full) };
            shown.is_some_and(|shown| shown.eq_ignore_ascii_case(name))
        };
        let Some(&(_, function, on_haas)) = FUNCTIONS.iter().find(|(full, ..)| is_named(full))
        else {
            return Err(self.expected(Cause::BadExpression, "a number, a variable or a function"));
        };
        if !on_haas && !is_fanuc {
            return Err(self.refuse(
                Cause::BadExpression,
                start,
                "uses a Fanuc function that a Haas lacks",
            ));
        }
        self.at += name.len();
        let op = match function {
            Function::Atan if is_fanuc => self.fanuc_atan()?,
            Function::Round if self.in_address => {
                self.group().map(|()| Op::Call(Function::RoundAddress))?
            }
            _ => self.group().map(|()| Op::Call(function))?,
        };
        self.emit(op);
        Ok(())
    }

    /// In `ATAN[a]/[b]` the slash parts two arguments and divides nothing.
    fn fanuc_atan(&mut self) -> Outcome<Op> {
        if self.one_or_two()? {
            return Ok(Op::Binary(Operator::Angle));
        }
        let after_first = self.at;
        if self.eat(b'/') && self.peek() == Some(b'[') {
            return self.group().map(|()| Op::Binary(Operator::Angle));
        }
        self.at = after_first;
        Ok(Op::Call(Function::Atan))
    }

    /// The brackets of a DPRNT, in which round brackets are text.
    fn printed(&mut self) -> Outcome<Vec<Printed>> {
        if !self.eat(b'[') {
            return Err(self.expected(Cause::BadExpression, "`[`"));
        }
        let mut pieces = Vec::new();
        loop {
            let length = self.rest().find(['#', ']']).unwrap_or(self.rest().len());
            pieces.push(Printed::Text(self.rest()[..length].replace('*', " ")));
            self.at += length;
            match self.byte() {
                Some(b'#') => {
                    let value = self.compile(Self::macro_b_operand)?;
                    pieces.push(Printed::Number(value, self.print_format()?));
                }
                Some(_) => {
                    self.at += 1;
                    return Ok(pieces);
                }
                None => return Err(self.expected(Cause::BadExpression, "`]`")),
            }
        }
    }

    fn print_format(&mut self) -> Outcome<Option<(usize, usize)>> {
        match *self.rest().as_bytes() {
            [b'[', whole @ b'0'..=b'9', decimals @ b'0'..=b'9', b']', ..] => {
                self.at += 4;
                Ok(Some((usize::from(whole - b'0'), usize::from(decimals - b'0'))))
            }
            [b'[', ..] => {
                Err(self.expected(Cause::BadExpression, "a format of two digits, such as [24],"))
            }
            _ => Ok(None),
        }
    }
}
