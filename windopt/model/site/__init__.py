"""The ground on which turbines may stand."""
