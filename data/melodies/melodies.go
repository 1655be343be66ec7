// Package melodies carries the paper's tune into programs that run outside the checkout.
package melodies

import _ "embed" // for go:embed

// OdeToJoy is the text of ode_to_joy.txt.
//
//go:embed ode_to_joy.txt
var OdeToJoy string
