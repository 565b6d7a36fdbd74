import sirqs_gt as sq


def test_a_sweep_finds_its_default_folder_again(sirqs):
    first, second = (sirqs("sweep karate --vary mu=0.1,0.2") for _ in range(2))
    assert first.out == second.out
    assert "2 of 2 cells are already stored" in second.err


def test_a_sweep_too_large_to_plot_still_succeeds(sirqs):
    axes = "--vary beta=0.1,0.2 --vary mu=0.1,0.2 --vary xi=0:1:7 --vary supervisors=0:12:6"
    assert "no plot" in sirqs(f"sweep karate {axes} --steps 1 --replicates 1 --out o").err
    assert set(sq.read_table("o/results.csv").supervisors) == {0, 2, 5, 7, 10, 12}


def test_options_and_networks_are_axes_and_the_measure_is_printed(sirqs):
    networks = "--vary network=karate,ba:n=50,m=2,seed=1 --largest-component"
    out = sirqs(
        f"sweep {networks} --vary end-step=2,none --supervisors 2 --measure peak_I --out o"
    ).out
    assert sq.load_sweep("o").axes == {
        "network": ["karate", "ba:n=50,m=2,seed=1"],
        "end_step": ["2", "none"],
    }
    assert "peak_I_low" in out
    assert "final_I" not in out


def test_a_generator_without_a_seed_takes_the_commands(sirqs):
    sirqs("sweep ba:n=50,m=2 --vary network.m=2,4 --seed 7 --replicates 2 --out o")
    grown = sirqs("sweep ba:n=50,m=2 --vary network.m=2,3,4 --seed 7 --replicates 2 --out o")
    assert "2 of 3 cells are already stored" in grown.err
    assert sq.load_sweep("o").record["network"]["source"] == "ba:n=50,m=2,seed=7"
