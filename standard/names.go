package standard

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// otherNames lists what else each standard is called, in letters and digits only. The
// letters after PAL, NTSC and SECAM name transmitters, most of which carry the same video.
var otherNames = map[string]string{
	"pal": "palb pald palg palh pali palk palbg palbgh palbghi palbdghi paldk " +
		"pal625 625pal 576i 576i25 576i50 625i",
	"pal-m":     "525pal",
	"pal-n":     "palnc palcn",
	"ntsc":      "ntscm ntsc358 ntsc525 525ntsc 480i 480i30 480i60 486i 525i",
	"ntsc-j":    "ntscjp ntscjapan",
	"ntsc-443":  "ntsc44",
	"secam":     "secamb secamd secamg secami secamk secamk1 secaml secambg secamdk",
	"ntsc-240p": "240p",
	"pal-288p":  "288p",
	"405":       "405i systema",
	"819":       "819i systeme",

	"nes": "nesntsc famicom", "snes": "snesntsc superfamicom", "mega-drive": "megadriventsc genesis",
	"master-system": "mastersystemntsc sms", "atari-2600": "atari2600ntsc vcs",
	"apple-2": "appleii appleiie apple2ntsc",
	"cga":     "cgantsc", "c64": "c64ntsc commodore64", "zx-spectrum": "zxspectrumpal zxspectrum48 spectrum",
	"zx81": "zx81pal", "amiga": "amigantsc", "playstation": "playstationntsc psx ps1", "neo-geo": "neogeontsc",
}

// Lookup returns the standard or the machine of a name, in any letter case and with or
// without its punctuation. It also knows such names as PAL-B/G, NTSC-M and 480i. The
// caller owns the result and may change it.
func Lookup(name string) (Standard, error) {
	var names []string
	wanted := plain(name)
	for _, table := range []func() []Standard{All, Machines} {
		for _, s := range table() {
			if plain(s.Name) == wanted || slices.Contains(strings.Fields(otherNames[s.Name]), wanted) {
				return s, nil
			}
			names = append(names, s.Name)
		}
	}
	return Standard{}, fmt.Errorf("there is no standard %q; choose from %s", name, strings.Join(names, ", "))
}

// plain returns the letters and digits of a name, in lower case.
func plain(name string) string {
	punctuation := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	return strings.Join(strings.FieldsFunc(strings.ToLower(name), punctuation), "")
}
