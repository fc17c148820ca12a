version: 1
covariance: exponential
lengthScale: 23.26348967318754
angle: 0
nugget: 0.011928953108625252
logVariance: 2.2228727065555987
geometricMean: 104.02216832098881
