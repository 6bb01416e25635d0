//! The library as a dependent crate uses it.

use rpnc::{Array, Dialect, Environment, ErrorKind, Expression, Number, Value};

fn parse(text: &str) -> Expression {
    text.parse().unwrap()
}

#[test]
fn an_expression_knows_its_effect_and_its_variables() {
    for (text, effect) in [
        ("", (0, 0)),
        ("1", (0, 1)),
        ("+", (2, 1)),
        ("1 + dup", (1, 2)),
        ("rot drop", (3, 2)),
        ("x sum", (0, 1)),
    ] {
        assert_eq!((parse(text).pops(), parse(text).puts()), effect, "{text}");
        assert_eq!(parse(text).is_complete(), effect == (0, 1), "{text}");
    }
    assert_eq!(Vec::from_iter(parse("b a + =c c $0 k * f|1 f pi").variables()), ["a", "b", "k"]);
    assert_eq!(
        Vec::from_iter(Expression::parse("e pi -", Dialect::Avisynth).unwrap().variables()),
        ["e"]
    );
}

#[test]
fn joining_runs_one_after_the_other() {
    let joined = parse("3 =x 4 # four").join(&parse("x *")).unwrap();
    assert!(joined.variables().is_empty());
    assert_eq!(joined.evaluate(&Environment::new()), Ok(Number::from(12).into()));
    assert!(parse("1").join(&Expression::parse("NEG", Dialect::Rads).unwrap()).is_err());
}

#[test]
fn an_error_leaves_the_stack_as_it_was() {
    let before: Vec<Value> = ["1", "2", "3"].map(|text| text.parse().unwrap()).into();
    for text in ["drop drop 0 /", "+ + +", "drop missing", "sum [1 2] [1 2 3] +"] {
        let mut stack = before.clone();
        assert!(parse(text).apply(&mut stack, &Environment::new()).is_err(), "{text}");
        assert_eq!(stack, before, "{text}");
    }
    let mut stack = before;
    parse("* 7").apply(&mut stack, &Environment::new()).unwrap();
    assert_eq!(stack, [1, 6, 7].map(|n| Number::from(n).into()));
}

#[test]
fn errors_have_kinds_and_places() {
    let cases = [
        ("1 2+3", ErrorKind::Syntax, Some(2..5)),
        ("1 y +", ErrorKind::Name, Some(2..3)),
        ("1 0 /", ErrorKind::Arithmetic, Some(4..5)),
        ("[1 2] [] +", ErrorKind::Shape, Some(9..10)),
        ("1e30 fact", ErrorKind::Limit, Some(5..9)),
        ("1 2", ErrorKind::Incomplete, None),
        ("1 +", ErrorKind::Incomplete, None),
    ];
    for (text, kind, range) in cases {
        let error = text
            .parse::<Expression>()
            .and_then(|parsed| parsed.evaluate(&Environment::new()))
            .unwrap_err();
        assert_eq!((error.kind(), error.range()), (kind, range), "{text}");
    }
}

#[test]
fn values_go_in_and_come_out() {
    let grid = Array::new(&[2, 2], [0.5, 1.0, 1.5, f64::NAN].map(Number::from).into()).unwrap();
    let environment = Environment::from([("x".into(), grid.into())]);
    let doubled =
        std::thread::spawn(move || parse("x 2 *").evaluate(&environment)).join().unwrap().unwrap();
    let array = doubled.as_array().unwrap();
    assert_eq!(array.shape(), [2, 2]);
    assert_eq!(Vec::from_iter(array.elements()[..3].iter().map(Number::to_f64)), [1.0, 2.0, 3.0]);
    assert!(array.elements()[3].is_nan());
    assert_eq!(Array::new(&[3], Vec::new()).unwrap_err().kind(), ErrorKind::Shape);
}

#[test]
fn digits_are_true_or_are_said_not_to_be() {
    let none = Environment::new();
    assert_eq!(parse("100 exp sin").evaluate(&none).unwrap().to_string(), "0.14219812365823864");
    let roots = parse("[2 4] sqrt").evaluate_to_places(&none, 25).unwrap();
    assert_eq!(roots.to_string(), "[1.4142135623730950488016887 2]");

    let mut stack = Vec::new();
    for text in ["2 sqrt", "dup *", "floor"] {
        parse(text).apply(&mut stack, &none).unwrap();
    }
    assert_eq!(stack, [Number::from(2).into()]);

    let double = Environment::from([("x".into(), Number::from(0.1).into())]);
    assert_eq!(parse("x 0.2 + 0.3 ==").evaluate(&double), Ok(Number::from(1).into()));
    assert_eq!(
        parse("x sqrt").evaluate_to_places(&double, 30).unwrap_err().kind(),
        ErrorKind::Limit
    );

    let chaos = parse("$0 1 $0 sub * 3.9 * $1 1 sub $0 $1 f@2 0.3 100000 f");
    assert!(!chaos.evaluate(&none).unwrap().as_number().unwrap().is_confirmed());
}

#[test]
fn a_later_word_gives_way_to_a_variable() {
    let root: Expression = "variance sqrt".parse().unwrap();
    assert_eq!((Vec::from_iter(root.variables()), root.pops()), (vec!["variance"], 0));
    let environment = Environment::from([("variance".into(), "9".parse().unwrap())]);
    assert_eq!(root.evaluate(&environment).unwrap().to_string(), "3");
    assert_eq!(root.evaluate(&Environment::new()).unwrap_err().kind(), ErrorKind::Name);
    let both: Expression = "[3 1] sort variance *".parse().unwrap();
    assert_eq!(both.evaluate(&environment).unwrap().to_string(), "[9 27]");
}

#[test]
fn blocks_run_through_the_library() {
    let text = "{ =x x x * } =sq  0 1 n { sq + } for 1 -";
    let squares = Expression::parse(text, Dialect::Standard).unwrap();
    assert_eq!(Vec::from_iter(squares.variables()), ["n"]);
    assert!(squares.is_complete() && !squares.varies());
    let environment = Environment::from([("n".into(), Number::from(3).into())]);
    assert_eq!(squares.evaluate(&environment).unwrap().to_string(), "13");
    let (sum_of, mut stack) = (parse("{ + } times"), vec![Value::from(Number::from(2)); 4]);
    assert!(sum_of.varies());
    sum_of.apply(&mut stack, &environment).unwrap();
    assert_eq!(stack, [Number::from(6).into()]);
}
