package forcelib

import "testing"

func TestOwnEncodersSuitATargetOfAnySize(t *testing.T) {
	e := ownEverything(8)
	e.Target = affine{e.Target, 20, 0}
	if e.Warning() != "" {
		t.Errorf("got the warning %q", e.Warning())
	}
	e.Network.Encoders, e.Network.Q = Matrix{}, 10
	if e.Warning() == "" {
		t.Error("with random encoders there is no warning")
	}
}
