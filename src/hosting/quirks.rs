//! How particular hosts differ from the rest. This is the only file that knows a host by its name.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Quirks {
    /// Automation comes with the sound that leaves the plugin, and not with the sound that enters it.
    pub times_by_output: bool,
    /// It loads a state under the lock that a notice of new values takes. It reads the values again unasked.
    pub hangs_on_values_notice: bool,
    /// On a mono track with no sidechain port it claims all four inputs, though three hold other tracks' leftovers.
    pub claims_unwired_inputs: bool,
    /// Under X11 it takes the editor's first size for the least, and a new least only from one that cannot be resized.
    pub keeps_first_size_as_least: bool,
    /// It ignores CLAP's request to be called back on the main thread, and so would never hear of a new window size.
    pub ignores_callback_requests: bool,
    /// By default it offers lanes for only so many of the automatable parameters.
    pub default_lanes: Option<usize>,
}

impl Quirks {
    pub fn of(host_name: &str) -> Self {
        let name = host_name.to_lowercase();
        // As seen in Ardour 7.3. Harrison builds the other two on it.
        let is_ardour = ["ardour", "mixbus", "livetrax"].iter().any(|relative| name.contains(relative));
        Self {
            times_by_output: is_ardour,
            hangs_on_values_notice: is_ardour,
            claims_unwired_inputs: is_ardour,
            keeps_first_size_as_least: is_ardour && cfg!(target_os = "linux"),
            // As seen in Qtractor 0.9.31.
            ignores_callback_requests: name.contains("qtractor"),
            // One more than its preferences say.
            default_lanes: is_ardour.then_some(513),
        }
    }
}
