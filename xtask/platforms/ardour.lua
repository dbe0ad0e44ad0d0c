-- Run by `cargo xtask platforms ardour`: once with "save", then with "reopen".

local step = arg[1]
local folder = os.getenv("HOME") .. "/session"
-- Each control's name, and the travel that it is given: matrix, about -10 dB, and the FIR filter.
-- Ardour offers scripts only the automatable controls, so the FFT size is not among them.
local settings = { ["Mode"] = 0, ["Center Gain"] = 0.45, ["FX1 Type"] = 2 / 7 }
-- Half of the filter's 1023 taps, and its block of 128. The defaults give 4096.
local latency = 639

local function each_setting(processor, visit)
  local insert = processor:to_insert()
  local plugin, found = insert:plugin(0), 0
  for index = 0, plugin:parameter_count() - 1 do
    local travel = settings[plugin:parameter_label(index)]
    if travel then
      local _, described = plugin:get_parameter_descriptor(index, ARDOUR.ParameterDescriptor())
      local range = described[2]
      visit(index, range.lower + travel * (range.upper - range.lower))
      found = found + 1
    end
  end
  assert(found == 3, "a control is missing")
end

local function check(track)
  -- The latency reaches Ardour once the plugin has run.
  sleep(2)
  local processor = track:nth_plugin(0)
  assert(not processor:isnil(), track:name() .. " has no plugin")
  each_setting(processor, function(index, wanted)
    local value = ARDOUR.LuaAPI.get_processor_param(processor, index)
    assert(math.abs(value - wanted) < 1e-3, ("control %d is %f, not %f"):format(index, value, wanted))
  end)
  local reported = processor:to_insert():signal_latency()
  print(("%s: the settings hold; the latency is %d"):format(track:name(), reported))
  assert(reported == latency, "the latency is wrong")
end

AudioEngine:set_backend("None (Dummy)", "", "")
local tracks = { { "Unpan", 2 }, { "Unpan", 1 }, { "Unpan Stems", 2 } }
local function name_of(track) return ("%s on %d"):format(track[1], track[2]) end

if step == "save" then
  create_session(folder, "session", 48000)
  for _, wanted in ipairs(tracks) do
    local name, channels = wanted[1], wanted[2]
    local track = Session:new_audio_track(
      channels, 2, nil, 1, name_of(wanted), ARDOUR.PresentationInfo.max_order, ARDOUR.TrackMode.Normal, true
    ):front()
    local processor = ARDOUR.LuaAPI.new_plugin(Session, name, ARDOUR.PluginType.VST3, "")
    assert(not processor:isnil(), "Ardour does not find " .. name)
    track:add_processor_by_index(processor, 0, nil, true)
    sleep(1)
    each_setting(processor, function(index, value)
      assert(ARDOUR.LuaAPI.set_processor_param(processor, index, value))
    end)
    check(track)
  end
  Session:save_state("", false, false, false, false, false)
else
  load_session(folder, "session")
  for _, wanted in ipairs(tracks) do
    check(Session:route_by_name(name_of(wanted)))
  end
end
close_session()
print(step .. ": passed")
