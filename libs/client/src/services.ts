// A line here gives `connect` a service: every RPC in the contract, under the name that it is exported as.
export * as collector from '#contracts/collector/v1/collector';
export * as discovery from '#contracts/collector/v1/discovery';
export * as enrichment from '#contracts/enrichment/v1/enrichment';
export * as keys from '#contracts/ratelimit/v1/keys';
export * as ratelimit from '#contracts/ratelimit/v1/ratelimit';
export * as records from '#contracts/subdomains/v1/records';
export * as reputation from '#contracts/reputation/v1/reputation';
export * as sources from '#contracts/collector/v1/sources';
export * as subdomains from '#contracts/subdomains/v1/subdomains';
export * as watches from '#contracts/collector/v1/watches';
export * as teams from '#contracts/teams/v1/teams';
export * as companies from '#contracts/attribution/v1/companies';
export * as inventory from '#contracts/attribution/v1/inventory';
export * as imports from '#contracts/collector/v1/imports';
export * as provenance from '#contracts/provenance/v1/provenance';
