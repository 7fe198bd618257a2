%YAML:1.0
---
DenseOpticalFlow_FlowFields:
   name: "DenseOpticalFlow.FlowFields"
   formatVersion: 1
   preset: plus
   dataTerm: census
   coarsestScale: 2
   finestScale: 1
   useSubScales: 0
   searchRadius: 1.2500000000000000e+00
   wideSearchFactor: 3.
   wideIterations: 2
   iterations: 5
   finestWideIterations: 1
   finestIterations: 6
   randomSeed: -9
   leafSize: 12
   treeStep: 2
   seedPatchRadius: 5
   patchRadius: 6
   secondPatchRadius: 2
   scaleSpace: f1
   keypointSize: 2.5000000000000000e+00
   consistencyChecks: 1
   consistencyThreshold: 3.5000000000000000e+00
   minRegionSize: 70
   regionFlowStep: 2.2500000000000000e+00
   cellSize: 5
   minCellSurvivors: 7
   refinementIterations: 1
   maxMegapixels: 64.
