-- What the tests' scripts share. Ardour's Lua host runs it, with one of them after it.

AudioEngine:set_backend("None (Dummy)", "", "")
local folder = os.getenv("HOME") .. "/session"
-- Choices, by their places.
CENTER_CUT, AMP = 3, 7

function create()
  create_session(folder, "session", 48000)
end

function open()
  load_session(folder, "session")
end

function save()
  Session:save_state("", false, false, false, false, false)
end

-- Ardour connects a new track or bus to it on another thread.
local function wait_for_the_master(route)
  for _ = 1, 100 do
    if route:output():audio(0):connected() then return end
    sleep(0.1)
  end
  error(route:name() .. " is not connected")
end

-- With as many outputs as inputs, as Ardour's dialog makes it.
function add_track(name, channels)
  local order, mode = ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal
  local track = Session:new_audio_track(channels, channels, nil, 1, name, order, mode, false):front()
  track:set_strict_io(true)
  wait_for_the_master(track)
  return track
end

function add_bus(name)
  local order, kind = ARDOUR.PresentationInfo.max_order, ARDOUR.PresentationInfo.Flag.AudioBus
  local bus = Session:new_audio_route(2, 2, nil, 1, name, kind, order):front()
  wait_for_the_master(bus)
end

function insert(track, name)
  local processor = ARDOUR.LuaAPI.new_plugin(Session, name, ARDOUR.PluginType.VST3, "")
  assert(not processor:isnil(), "Ardour does not find " .. name)
  track:add_processor_by_index(processor, 0, nil, true)
  -- A mono track gains its second output only now, and Ardour does not always connect it.
  sleep(0.5)
  track:output():audio(1):connect(Session:master_out():input():audio(1):name())
  return processor
end

function plugin_on(track_name)
  return Session:route_by_name(track_name):nth_plugin(0)
end

-- Ardour offers scripts only the automatable controls, and counts only those.
function control(processor, name)
  local plugin = processor:to_insert():plugin(0)
  for index = 0, plugin:parameter_count() - 1 do
    if plugin:parameter_label(index) == name then return index end
  end
  error("there is no control " .. name)
end

function latency_of(processor)
  -- It reaches Ardour once the plugin has run.
  sleep(2)
  return processor:to_insert():signal_latency()
end

function get(processor, name)
  return (ARDOUR.LuaAPI.get_processor_param(processor, control(processor, name)))
end

function set(processor, name, value)
  assert(ARDOUR.LuaAPI.set_processor_param(processor, control(processor, name), value))
  -- The plugin gets it with its next block.
  sleep(0.5)
end

-- `points` are pairs of a time in samples and a value.
function automate(processor, name, points)
  local index = control(processor, name)
  local _, lane = ARDOUR.LuaAPI.plugin_automation(processor, index)
  for _, point in ipairs(points) do
    lane:add(Temporal.timepos_t(point[1]), point[2], false, false)
  end
  local parameter = Evoral.Parameter(ARDOUR.AutomationType.PluginAutomation, 0, index)
  processor:to_automatable():automation_control(parameter, false):set_automation_state(ARDOUR.AutoState.Play)
end

-- Gives the track one channel for each of the plugin's output `pins`, and leaves the other pins unwired.
function wire_outputs(track_name, pins)
  local track, processor, audio = Session:route_by_name(track_name), plugin_on(track_name), ARDOUR.DataType("audio")
  local inputs, map = processor:to_insert():natural_input_streams(), ARDOUR.ChanMapping()
  assert(track:customize_plugin_insert(processor, 1, ARDOUR.ChanCount(audio, #pins), inputs))
  for channel, pin in ipairs(pins) do
    map:set(audio, pin, channel - 1)
  end
  processor:to_insert():set_output_map(0, map)
  sleep(0.5)
end

-- From then on the source is heard only by the sidechain.
function feed_sidechain(track_name, source_name)
  local processor, source = plugin_on(track_name), Session:route_by_name(source_name):output()
  if not processor:to_insert():has_sidechain() then
    assert(Session:route_by_name(track_name):add_sidechain(processor))
    -- Where the other pins were wired by hand, Ardour leaves the new ones unwired.
    local map = processor:to_insert():input_map(0)
    for pin = 2, 3 do
      map:set(ARDOUR.DataType("audio"), pin, pin)
    end
    processor:to_insert():set_input_map(0, map)
  end
  source:disconnect_all(nil)
  processor:to_insert():sidechain_input():audio(0):connect(source:audio(0):name())
end

-- `gain` is a factor.
function set_fader(route_name, gain)
  Session:route_by_name(route_name):gain_control():set_value(gain, PBD.GroupControlDisposition.NoGroup)
  sleep(0.2)
end
