package main

import "testing"

// None of these gets as far as a device.
func TestStreamRefusals(t *testing.T) {
	inTempDir(t)
	must(t, "generate -n 1 -t u8 -o pal.wav")
	must(t, "generate -n 1 -t s8 --rf i --channel 36 -o rf.sigmf")
	write(t, "a.raw", make([]byte, 100))
	write(t, "a.cs8", make([]byte, 100))
	const radio = "stream --rf i --channel 36 --device "
	checkRefusals(t, []refusal{
		{"stream", 2, "list devices"},
		{"stream --device hakrf", 2, "Did you mean hackrf?"},
		{"stream --device hackrf", 2, "--rf i"},
		{"stream --device hackrf --rf i", 2, "there is no default"},
		{"stream --device hackrf --rf i --frequency 7G", 2, "6 GHz"},
		{radio + "hackrf --gain 48", 2, "from 0 to 47"},
		{radio + "hackrf --gain NaN", 2, "from 0 to 47"},
		{radio + "hackrf -t s16", 2, "only s8"},
		{radio + "hackrf --antenna TX", 2, "no choice of antenna"},
		{radio + "hackrf --levels volts", 2, "fills the range"},
		{radio + "soapy", 2, "driver=lime"},
		{radio + "soapy:serial=1,driver=", 2, "driver=lime"},
		{radio + "soapy:driver=none --amplifier", 2, "no amplifier"},
		{radio + "fl2k", 2, "not I/Q"},
		{"stream --device fl2k:first", 2, "a number from 0"},
		{"stream --device fl2k --gain 3", 2, "no gain"},
		{"stream --device fl2k --latency 0", 2, "above zero"},
		{"stream --device fl2k --device-rate 20M", 2, "--rate"},
		{
			"stream --device audio", 2,
			"48 kHz is too slow for pal, which needs at least 11.5 MHz.\nFor a sound card use --standard nbtv",
		},
		{"stream --device audio pal.wav", 2, "--slow"},
		{"stream --device hackrf --frequency 100M pal.wav", 2, "baseband"},
		{"stream --device hackrf --channel 36 pal.wav", 2, "generate --rf"},
		{"stream --device fl2k -p zone", 2, "Did you mean zoneplate?"},
		{"stream --device fl2k gone.mp4", 1, "gone.mp4: file does not exist"},
		{"stream --device hackrf rf.sigmf", 2, "there is no default"},
		{"stream --device fl2k rf.sigmf", 2, "not I/Q"},
		{"stream --device fl2k pal.wav --rf i", 2, "not modulated"},
		{"stream --device fl2k pal.wav pal.wav", 2, "alone"},
		{"stream --device fl2k pal.wav --crystal-ppm 3", 2, "already a signal"},
		{"stream --device fl2k pal.wav -t s16", 1, "holds u8"},
		{"stream --device fl2k gone.wav", 1, "gone.wav: file does not exist"},
		{"stream --device fl2k a.raw -r 20M -t cu8", 2, "not I/Q"},
		{"stream --device fl2k -t cu8", 2, "is for I/Q"},
		{"stream --device hackrf --frequency 100M a.cs8", 2, "Give it with --rate."},
		{"stream --device fl2k a.raw", 2, "--rate"},
		{"stream --device fl2k a.raw -r 20M -n 2", 2, "--standard"},
		{"stream --device fl2k --signal --loop -", 2, "again"},
	})
}
