//! `twin engrave`: writes the program that makes the bundled macro library engrave a text.

use clap::Args;
use twin_interp::Units;
use twin_interp::engraving::DetailBlock;

use crate::failure::{Exit, Failure};
use crate::output;

/// The queue takes #800 to #999, clear of the variables that the probing macros use.
const QUEUE_START: usize = 800;
const QUEUE_ROOM: usize = 200;
/// Room for serials to outgrow their padding.
const QUEUE_SPARE: usize = 10;

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Arguments {
    /// The text. It may hold {serial}, {serial:DIGITS}, {letters}, {date}, {date:us}, {time}, {time:seconds}, {year},
    /// {year:2}, {month} and {day}
    text: String,
    /// The height of the characters [default: 0.125 in]
    #[arg(long, value_parser = size)]
    height: Option<f64>,
    /// The gap between characters, in heights
    #[arg(long, default_value_t = 0.25, value_parser = gap)]
    spacing: f64,
    /// The depth below Z0 [default: 0.003 in]
    #[arg(long, value_parser = size)]
    depth: Option<f64>,
    /// X of the alignment point, or of the arc's centre
    #[arg(short, default_value_t = 0.0, value_parser = number)]
    x: f64,
    /// Y of the same
    #[arg(short, default_value_t = 0.0, value_parser = number)]
    y: f64,
    /// The point of the text's box that is placed: 1 2 3 on top, 4 5 6 across the middle, 7 8 9 below
    #[arg(long, default_value_t = 5, value_parser = clap::value_parser!(u8).range(1..=9))]
    align: u8,
    /// The angle of the line, the place on the arc, or the A position [default: 90 on an arc, else 0]
    #[arg(long, value_parser = number)]
    angle: Option<f64>,
    /// Follow an arc of this radius
    #[arg(long, value_name = "RADIUS", value_parser = size, conflicts_with = "rotary")]
    arc: Option<f64>,
    /// Wrap round a bar of this radius, on a rotary that faces -X
    #[arg(long, value_name = "RADIUS", value_parser = size)]
    rotary: Option<f64>,
    /// Turn the text over: read from outside the arc, or from the rotary's end of the bar
    #[arg(long)]
    flip: bool,
    /// Lengths are in millimetres
    #[arg(long)]
    mm: bool,
    /// The program number of the detail block
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = clap::value_parser!(u32).range(2..80088))]
    detail: u32,
    /// The variable that holds the first serial
    #[arg(long, value_name = "N", default_value_t = 505)]
    variable: u32,
}

fn number(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value: &f64| value.abs() < 1e4).ok_or("give a number under 10000")
}

fn size(text: &str) -> Result<f64, &'static str> {
    number(text).ok().filter(|&value| value >= 0.0001).ok_or("give a length from 0.0001 to 9999")
}

fn gap(text: &str) -> Result<f64, &'static str> {
    number(text).ok().filter(|&value| value >= 0.0).ok_or("give a number from 0 to 9999")
}

pub fn run(arguments: &Arguments) -> Result<Exit, Failure> {
    output::print(&program(arguments)?)?;
    Ok(Exit::Pass)
}

fn program(arguments: &Arguments) -> Result<String, Failure> {
    let block = DetailBlock::new(&arguments.text, arguments.variable)
        .map_err(|error| Failure::new(error, "try a text such as \"A53842-{serial:3}\""))?;
    if block.characters + QUEUE_SPARE > QUEUE_ROOM {
        let message = format!("{} characters do not fit in the queue", block.characters);
        return Err(Failure::new(
            message,
            format!("engrave at most {} at a time", QUEUE_ROOM - QUEUE_SPARE),
        ));
    }
    if let Some(variable) =
        block.serial_variables.iter().find(|variable| !matches!(variable, 100..=199 | 505..=699))
    {
        let message = format!("#{variable} cannot hold a serial");
        return Err(Failure::new(
            message,
            "choose a --variable from 100 to 199, or from 505 to 699",
        ));
    }

    let units = if arguments.mm { Units::Mm } else { Units::Inch };
    let height = arguments.height.unwrap_or(units.of_mm(3.175));
    let length = height * ((0.5 + arguments.spacing) * block.characters as f64 - arguments.spacing);
    let (places, unit) = (units.decimals(), units.symbol().to_uppercase());
    let size =
        format!("{} CHARACTERS, {length:.places$} BY {height:.places$} {unit}", block.characters);
    let first_serials = block
        .serial_variables
        .iter()
        .map(|variable| format!("IF [#{variable} EQ #0] THEN #{variable}=1 (FIRST SERIAL)\n"));
    Ok(format!(
        "%\nO00001 (ENGRAVING)\n({size})\n(NEEDS O80088 TO O80090. CHECK IT WITH --lib engrave)\n\
         #500={QUEUE_START} (QUEUE START)\n#503={} (QUEUE LENGTH)\n{}\
         G{} G54\nT1 M06\n{}\nG53 G00 Z0 M05\nM30\n\nO{:05} (DETAIL BLOCK)\n{}\nM99\n%\n",
        block.characters + QUEUE_SPARE,
        first_serials.collect::<String>(),
        if arguments.mm { 21 } else { 20 },
        shape_call(arguments, [length, height])?,
        arguments.detail,
        block.blocks.join("\n"),
    ))
}

fn shape_call(arguments: &Arguments, [length, height]: [f64; 2]) -> Result<String, Failure> {
    let mut words = vec![
        ('B', f64::from(arguments.detail)),
        ('X', arguments.x),
        ('Y', arguments.y),
        ('H', height),
    ];
    let (mut angle, mut room) = (arguments.angle.unwrap_or(0.0), f64::INFINITY);
    if let Some(radius) = arguments.arc {
        let direction = if arguments.flip { -1.0 } else { 1.0 };
        words.extend([('U', 2.0), ('R', radius), ('E', direction)]);
        angle = arguments.angle.unwrap_or(90.0 * direction);
        let centres =
            radius + direction * height * (f64::from((arguments.align - 1) / 3) - 1.0) / 2.0;
        room = if centres < height / 2.0 { 0.0 } else { std::f64::consts::TAU * centres };
    } else if let Some(radius) = arguments.rotary {
        words.extend([
            ('U', 3.0),
            ('R', radius),
            ('E', -1.0),
            ('V', if arguments.flip { 2.0 } else { 1.0 }),
        ]);
        room = std::f64::consts::TAU * radius;
    } else if arguments.flip {
        angle += 180.0;
    }
    if length > room {
        return Err(Failure::new(
            "the text does not fit round its circle",
            "lower --height or --spacing, or use a larger radius",
        ));
    }
    words.extend([('A', angle), ('J', arguments.align.into()), ('W', arguments.spacing)]);
    words.extend(arguments.depth.map(|depth| ('D', depth)));
    let word = |(letter, value): (char, f64)| {
        format!(" {letter}{}", format!("{value:.4}").trim_end_matches('0'))
    };
    Ok(format!("G65 P80089{}", words.into_iter().map(word).collect::<String>()))
}
