package device

import (
	"errors"
	"runtime"
	"slices"
	"strings"
	"sync"
	"unsafe"
)

// Constants of SoapySDR's Constants.h and Errors.h.
const (
	soapyTX       = 0
	soapyEndBurst = 2

	soapyTimeout, soapyNotSupported, soapyUnderflow = -1, -5, -7
)

// Most calls take a device, a direction and a channel.
type (
	soapySetter[T any] func(device uintptr, direction int32, channel uint, value T) int32
	soapyGetter[T any] func(device uintptr, direction int32, channel uint) T
	soapyLister[T any] func(device uintptr, direction int32, channel uint, length *uint) *T
)

type soapyKwargs struct {
	size         uint
	keys, values **byte
}

// soapyAPI is the part of SoapySDR 0.8's Device.h that is used.
type soapyAPI struct {
	enumerate    func(args string, length *uint) *soapyKwargs
	clearKwargs  func(list *soapyKwargs, length uint)
	clearStrings func(list ***byte, length uint)
	free         func(unsafe.Pointer)
	lastError    func() string
	errorName    func(code int32) string
	makeDevice   func(args string) uintptr
	unmake       func(device uintptr) int32
	channels     func(device uintptr, direction int32) uint

	setRate, setGain, setBandwidth   soapySetter[float64]
	setAntenna                       soapySetter[string]
	rate, gain, frequency, bandwidth soapyGetter[float64]
	gains                            soapyGetter[valueRange]
	rates, frequencies, bandwidths   soapyLister[valueRange]
	antennas, formats, stages        soapyLister[*byte]
	nativeFormat                     func(device uintptr, direction int32, channel uint, fullScale *float64) *byte

	setFrequency func(device uintptr, direction int32, channel uint, hertz float64, args *soapyKwargs) int32
	setStageGain func(device uintptr, direction int32, channel uint, stage string, decibels float64) int32
	stageGain    func(device uintptr, direction int32, channel uint, stage string) float64
	stageGains   func(device uintptr, direction int32, channel uint, stage string) valueRange

	setupStream func(device uintptr, direction int32, format string, channels *uint, count uint,
		args *soapyKwargs) uintptr
	mtu      func(device, stream uintptr) uint
	activate func(device, stream uintptr, flags int32, time int64, samples uint) int32
	// The time-outs are C longs, which on Windows are read from the lower half.
	write func(device, stream uintptr, buffers **byte, samples uint, flags *int32,
		time int64, microseconds int) int32
	status      func(device, stream uintptr, channels *uint, flags *int32, time *int64, microseconds int) int32
	deactivate  func(device, stream uintptr, flags int32, time int64) int32
	closeStream func(device, stream uintptr) int32
}

var loadSoapy = sync.OnceValues(func() (*soapyAPI, error) {
	c := new(soapyAPI)
	functions := symbols{
		"SoapySDRKwargsList_clear": &c.clearKwargs, "SoapySDRStrings_clear": &c.clearStrings,
		"SoapySDR_free": &c.free, "SoapySDR_errToStr": &c.errorName,
	}
	for method, function := range (symbols{
		"enumerateStrArgs": &c.enumerate, "makeStrArgs": &c.makeDevice, "unmake": &c.unmake, "lastError": &c.lastError,
		"getNumChannels": &c.channels, "listAntennas": &c.antennas, "setAntenna": &c.setAntenna,
		"getSampleRateRange": &c.rates, "setSampleRate": &c.setRate, "getSampleRate": &c.rate,
		"getGainRange": &c.gains, "setGain": &c.setGain, "getGain": &c.gain,
		"getFrequencyRange": &c.frequencies, "setFrequency": &c.setFrequency, "getFrequency": &c.frequency,
		"getBandwidthRange": &c.bandwidths, "setBandwidth": &c.setBandwidth, "getBandwidth": &c.bandwidth,
		"listGains": &c.stages, "getGainElementRange": &c.stageGains,
		"setGainElement": &c.setStageGain, "getGainElement": &c.stageGain,
		"getStreamFormats": &c.formats, "getNativeStreamFormat": &c.nativeFormat,
		"setupStream": &c.setupStream, "getStreamMTU": &c.mtu, "activateStream": &c.activate, "writeStream": &c.write,
		"readStreamStatus": &c.status, "deactivateStream": &c.deactivate, "closeStream": &c.closeStream,
	}) {
		functions["SoapySDRDevice_"+method] = function
	}
	return c, library{"SoapySDR 0.8", fromPackage("libsoapysdr0.8"), map[string][]string{
		"linux": {"libSoapySDR.so.0.8"}, "darwin": onMacOS("libSoapySDR.0.8.dylib"), "windows": {"SoapySDR.dll"},
	}}.load(functions, nil)
})

// onOneThread runs work where it can ask for the last error, which SoapySDR
// keeps for each thread.
func onOneThread(work func() error) error {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	return work()
}

// cause explains the code that a call on this thread has just returned.
func (c *soapyAPI) cause(code int32) error {
	if code == 0 {
		return nil
	}
	if exception := strings.Join(strings.Fields(c.lastError()), " "); exception != "" {
		return errors.New(exception)
	}
	return errors.New(c.errorName(code))
}

func (c *soapyAPI) ranges(device uintptr, list soapyLister[valueRange]) []valueRange {
	var length uint
	first := list(device, soapyTX, 0, &length)
	defer c.free(unsafe.Pointer(first))
	return slices.Clone(unsafe.Slice(first, length))
}

func (c *soapyAPI) names(device uintptr, list soapyLister[*byte]) (names []string) {
	var length uint
	first := list(device, soapyTX, 0, &length)
	defer c.clearStrings(&first, length)
	for _, name := range unsafe.Slice(first, length) {
		names = append(names, goString(name))
	}
	return names
}

func (k soapyKwargs) get(key string) string {
	for i, name := range unsafe.Slice(k.keys, k.size) {
		if goString(name) == key {
			return goString(unsafe.Slice(k.values, k.size)[i])
		}
	}
	return ""
}
