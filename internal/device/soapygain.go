package device

import (
	"cmp"
	"regexp"
	"slices"
)

// ampStage is SoapyHackRF's name for the amplifier. That driver's overall gain switches
// it on from 24 dB, so the stages of such a radio are set one by one.
const ampStage = "AMP"

// namesHackRF matches the arguments for a HackRF, on this machine or on another.
var namesHackRF = regexp.MustCompile(`driver\s*=\s*hackrf\b`)

// chooseGain comes before tuning, which wakes the transmitter of some radios.
func (s *soapy) chooseGain(r Request, d *Device) (err error) {
	stages := s.names(s.device, s.stages)
	if i := slices.Index(stages, ampStage); i >= 0 && len(stages) == 2 {
		s.variableStage = stages[1-i]
		err = s.shareGain(r, d)
	} else if r.Amplifier {
		err = refusef("the radio has no amplifier to switch on.\nLeave the amplifier out")
	} else {
		gains := s.gains(s.device, soapyTX, 0)
		d.Gain, err = r.gainWithin(gains.Min, gains.Max)
	}
	if err != nil {
		return err
	}
	return s.applyGain(d)
}

// shareGain uses the amplifier if it was asked for, or if the gain cannot be had without it.
func (s *soapy) shareGain(r Request, d *Device) (err error) {
	gains := s.stageGains(s.device, soapyTX, 0, s.variableStage)
	boost := s.stageGains(s.device, soapyTX, 0, ampStage).Max
	if r.Amplifier {
		d.Gain, err = r.gainWithin(gains.Min, gains.Max)
	} else {
		d.Gain, err = r.gainWithin(gains.Min, gains.Max+boost)
	}
	d.Amplifier = r.Amplifier
	if d.Gain > gains.Max {
		d.Gain, d.Amplifier = d.Gain-boost, true
	}
	if d.Amplifier {
		s.boost = boost
	}
	return err
}

func (s *soapy) applyGain(d *Device) error {
	if s.variableStage == "" {
		return s.accepted("the gain", s.setGain(s.device, soapyTX, 0, d.Gain))
	}
	// Only the overall gain reaches the amplifier of an idle radio in SoapyHackRF 0.3.4 and
	// earlier. Its lowest switches off one that another program has left on.
	return cmp.Or(
		s.accepted("the gain", s.setGain(s.device, soapyTX, 0, s.gains(s.device, soapyTX, 0).Min)),
		s.accepted("the gain", s.setStageGain(s.device, soapyTX, 0, s.variableStage, d.Gain)),
	)
}

// readGain puts in d what the radio has made of its gain.
func (s *soapy) readGain(d *Device) {
	if s.variableStage != "" {
		d.Gain = s.stageGain(s.device, soapyTX, 0, s.variableStage)
		return
	}
	d.Gain = s.gain(s.device, soapyTX, 0)
	hasAmplifier := slices.Contains(s.names(s.device, s.stages), ampStage)
	d.Amplifier = hasAmplifier && s.stageGain(s.device, soapyTX, 0, ampStage) > 0
}

// startAmplifier switches the amplifier on, if it is wanted, once the stream is active.
func (s *soapy) startAmplifier() error {
	if s.boost == 0 {
		return nil
	}
	return s.cause(s.setStageGain(s.device, soapyTX, 0, ampStage, s.boost))
}
