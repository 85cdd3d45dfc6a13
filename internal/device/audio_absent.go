//go:build !portaudio

package device

import "errors"

var errNoPortAudio = errors.New("this cvbsgen was built without PortAudio, which drives sound cards.\n" +
	"Install portaudio19-dev, pkg-config and a C compiler, and run scripts/install in the source folder")

func openAudio(Request) (*Device, error) { return nil, errNoPortAudio }

func findAudio() ([]Found, error) { return nil, errNoPortAudio }
