//! On Linux a VST3 reaches the host's UI thread only through the host's run loop. `test_window.py` has the editor's part.

use std::thread;
use std::time::{Duration, Instant};

use unpan_host::signal::noise;
use unpan_host::vst3::{Call, Heard, RunLoop, Vst3};
use vst3::Steinberg::Vst::RestartFlags_::kLatencyChanged;

use crate::library_path;

/// What the host hears first, once an audio thread has played into a new latency.
fn notice_of_a_new_latency(run_loop: RunLoop) -> Vec<Heard> {
    let plugin = Vst3::load_with(&library_path(), "Unpan", "unpan-host", run_loop).unwrap();
    plugin.start().unwrap();
    plugin.set_all("mode=matrix").unwrap();
    plugin.take_calls();
    thread::scope(|scope| drop(scope.spawn(|| plugin.play(&[&noise(1, 512)]).unwrap())));
    let start = Instant::now();
    loop {
        plugin.turn_run_loop(10);
        let calls = plugin.take_calls();
        if !calls.is_empty() || start.elapsed() > Duration::from_secs(60) {
            assert_eq!(plugin.latency(), 0);
            return calls;
        }
    }
}

#[test]
fn a_new_latency_is_announced_on_the_ui_thread_while_the_editor_is_closed() {
    for run_loop in [RunLoop::InTheFactorysContext, RunLoop::InTheComponentsContext] {
        let expected = Heard { call: Call::Restart(kLatencyChanged), thread: thread::current().id() };
        assert_eq!(notice_of_a_new_latency(run_loop), [expected], "{run_loop:?}");
    }
}

#[test]
fn a_host_that_offers_no_run_loop_still_hears_of_it() {
    let calls = notice_of_a_new_latency(RunLoop::OnlyInTheFrame);
    assert!(calls.iter().map(|heard| heard.call).eq([Call::Restart(kLatencyChanged)]));
}
