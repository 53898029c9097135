//! Workbooks and figures of earlier releases. `tests/kept/README.md` says how each was made.

use crate::support::*;

fn kept(name: &str) -> Vec<u8> {
    std::fs::read(project("tests/kept/format-1").join(name)).unwrap()
}

/// Kept workbooks are verified by drawing their numbers again, so not one bit may move.
#[test]
fn the_bootstrap_and_the_two_factor_model_draw_what_they_drew_in_0_1_1() {
    let results = json(&kept("three-lines.xlsx"), &[("Iterations", "100")]);
    for (pointer, expected) in [
        ("/segments/0/triangles/paid/bootstrap", [101585.51859314308, 92596.10756479941, 112226.48750438761]),
        ("/segments/1/triangles/reported/bootstrap", [54523.18976195122, 45205.00891870825, 63154.865802446846]),
        ("/segments/2/ranges/nominal", [33462.0836538307, 29119.929541855745, 37829.3327149897]),
        ("/segments/2/ranges/economic", [32666.57395621221, 28449.657281890104, 37009.2103388737]),
        ("/total/ranges/nominal", [291736.03292900126, 269345.0269280062, 317242.00125631964]),
        ("/total/ranges/economic", [275810.9963452606, 256928.69360017125, 302898.5904137533]),
    ] {
        let stats = results.pointer(pointer).unwrap();
        assert_eq!(["mean", "min", "max"].map(|key| number(&stats[key])), expected, "{pointer}");
    }
}
