// Package impair lists the impairments, parses them, and applies the channel's to a signal.
package impair

import (
	"fmt"
	"slices"
	"strings"

	"github.com/cvbsgen/cvbsgen/encoder"
	"github.com/cvbsgen/cvbsgen/standard"
)

// Set is impairments, sorted by where they act.
type Set struct {
	Faults        encoder.Faults
	LumaBandwidth standard.Hertz
	Channel       Channel
}

// UnknownError is the error for a name that is neither a kind nor a preset.
type UnknownError string

func (e UnknownError) Error() string {
	return fmt.Sprintf("there is no impairment %q; see cvbsgen list impairments", string(e))
}

// Parse reads impairments such as "noise=40dB" or "vhs,noise=30". A later value
// replaces an earlier one of its kind.
func Parse(std standard.Standard, seed uint64, lists ...string) (Set, error) {
	s := Set{Faults: encoder.Faults{Seed: seed}, Channel: Channel{Seed: seed}}
	for _, list := range lists {
		if err := s.addAll(std, list, false); err != nil {
			return Set{}, err
		}
	}
	return s, nil
}

func (s *Set) addAll(std standard.Standard, list string, inPreset bool) error {
	for item := range strings.SplitSeq(list, ",") {
		name, text, hasValue := strings.Cut(item, "=")
		name = strings.ToLower(strings.TrimSpace(name))
		var err error
		preset := slices.IndexFunc(Presets, func(p Preset) bool { return p.Name == name })
		switch kind := slices.IndexFunc(Kinds, func(k Kind) bool { return k.Name == name }); {
		case preset >= 0 && hasValue:
			err = fmt.Errorf("%s is a preset, and takes no value; change a part of it as in %[1]s,noise=30dB", name)
		case preset >= 0:
			err = s.addAll(std, Presets[preset].Impairments, true)
		case kind < 0:
			err = UnknownError(name)
		case Kinds[kind].Suits(std):
			err = s.add(Kinds[kind], text)
		case !inPreset:
			err = fmt.Errorf("%s needs %s, which %s lacks; drop it or change the standard",
				name, Kinds[kind].needs.what, std.Name)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (s *Set) add(k Kind, text string) error {
	var texts []string
	if text != "" {
		texts = strings.Split(text, "@")
	}
	if len(texts) > len(k.values) || len(texts) == 0 && len(k.values) > 0 && k.values[0].otherwise == 0 {
		return fmt.Errorf("%s cannot be %q; write it like %s", k.Name, text, k.Usage())
	}
	values := make([]float64, len(k.values))
	for i, p := range k.values {
		values[i] = p.otherwise
		if i >= len(texts) {
			continue
		}
		var err error
		if values[i], err = p.parse(texts[i]); err != nil {
			return fmt.Errorf("%s: %w; write it like %s", k.Name, err, k.Usage())
		}
		if values[i] < p.low || values[i] > p.high {
			return fmt.Errorf("%s: %s is out of range; give %s to %s",
				k.Name, p.format(values[i]), p.format(p.low), p.format(p.high))
		}
	}
	k.apply(s, values)
	return nil
}

// Suits reports whether a standard has what the kind acts on.
func (k Kind) Suits(std standard.Standard) bool { return k.needs.met(std) }

// Usage returns the kind with its example.
func (k Kind) Usage() string { return strings.TrimSuffix(k.Name+"="+k.Example, "=") }

// Unit returns the unit of a bare number, or "" for a kind without a value.
func (k Kind) Unit() string {
	if len(k.values) == 0 {
		return ""
	}
	return k.values[0].usual
}
