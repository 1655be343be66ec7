package kernel

// vectorTiers is NEON, which every arm64 processor has. A kernel that is not listed here stays its twin.
func vectorTiers() []tier {
	neon := portable
	neon.name = "neon"
	neon.combine = combineNEON
	neon.addRows = addRowsNEON
	neon.addRows2 = addRows2NEON
	neon.dot = dotNEON
	neon.scatter = scatterNEON
	neon.tile = tileNEON
	neon.transpose = transposeNEON
	neon.izhikevich = izhikevichNEON
	neon.lif = lifNEON
	neon.theta = thetaNEON
	neon.addNoise = addNoiseNEON
	neon.dotEach = dotEachNEON
	neon.updateEach = updateEachNEON
	neon.run = runNEON
	return []tier{neon}
}
