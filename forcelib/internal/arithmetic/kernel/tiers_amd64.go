package kernel

import "golang.org/x/sys/cpu"

var (
	avx2 = tier{
		"avx2", combineAVX2, addRowsAVX2, addRows2AVX2, dotAVX2, scatterAVX2, prefetchAVX2,
		tileAVX2, transposeAVX2,
		izhikevichAVX2, lifAVX2, thetaAVX2, addNoiseAVX2, dotEachAVX2, updateEachAVX2, runAVX2,
	}
	avx512 = tier{
		"avx512", combineAVX512, addRowsAVX512, addRows2AVX512, dotAVX512, scatterAVX2, prefetchAVX2,
		tileAVX512, transposeAVX2,
		izhikevichAVX512, lifAVX512, thetaAVX512, addNoiseAVX2, dotEachAVX2, updateEachAVX2, runAVX2,
	}
)

func vectorTiers() []tier {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		return nil
	case !cpu.X86.HasAVX512F || !cpu.X86.HasAVX512DQ:
		return []tier{avx2}
	}
	return []tier{avx512, avx2}
}
