//! Lenstra's elliptic-curve method.

use crate::sandbox::Sandbox;

#[test]
fn a_small_number_gets_the_textbook_working() {
    let lab = Sandbox::new();
    lab.run("math factor 455839 --method ecm --steps")
        .succeeds()
        .prints("455839) = 599")
        .prints("no inverse")
        .prints("599 761");
    lab.run("math factor 455839*(2^61-1) --method ecm --steps=latex").succeeds().prints("Suyama");
}

#[test]
fn a_medium_prime_is_found_in_a_long_modulus() {
    let lab = Sandbox::new();
    for method in ["auto", "ecm"] {
        let options = format!("--method {method} --seconds 600");
        lab.run(&format!("math factor 1000000000005719*(3^400+158) {options}"))
            .succeeds()
            .prints("1000000000005719 ");
        lab.run(&format!(
            "lab recover --n 1000000000005719*(3^400+158) --e 65537 {options} --steps"
        ))
        .succeeds()
        .prints("q = 1000000000005719")
        .prints("worked: the elliptic-curve method");
    }
}

#[test]
fn the_bound_and_the_time_limit_end_the_search() {
    let lab = Sandbox::new();
    let recover = "lab recover --n (2^127-1)*(2^521-1) --e 65537 --method ecm";
    lab.run(&format!("{recover} --bound 20")).fails(1, "was not factored").says("raise the bound");
    lab.run(&format!("{recover} --bound 0")).fails(1, "was not factored");
    lab.run(&format!("{recover} --bound 10^9")).fails(2, "at most 3000000");
    lab.run(&format!("{recover} --seconds 0.2")).fails(1, "time limit");
}

#[test]
fn the_key_check_finds_a_prime_beyond_trial_division() {
    let lab = Sandbox::new();
    // This prime is twice a prime plus one, so Pollard's p − 1 misses it.
    lab.run("key build --n 16777907*(3^400+158) -o weak.pem").succeeds();
    lab.run("key check weak.pem").exits(1).prints("elliptic-curve method");
}
