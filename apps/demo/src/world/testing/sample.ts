import { createState } from 'keyfold';
import { createWorldStore } from '../store.js';
import { worldTables } from '../tables.js';
import type { City, Country } from '../tables.js';

function country(name: string, codes: string, borders: string[] = [], aliases: string[] = []): Country {
  const [cca2 = '', cca3 = '', ccn3 = null, cioc = null] = codes.split(' ');
  const languages = { CH: ['French', 'German'], LI: ['German'], FR: ['French'] }[cca2] ?? [];
  const region = cca2.startsWith('B') ? 'Asia' : 'Europe';
  return { name, cca2, cca3, ccn3, cioc, borders, aliases, region, languages, currencies: [] };
}

export function city(id: number, name: string, place: string, population: number): City {
  const [country = '', region = ''] = place.split(' ');
  return { id, name, country, region, population, longitude: id, latitude: id };
}

export const countries = [
  country('Switzerland', 'CH CHE 756 SUI', ['FR', 'LI'], ['Schweiz']),
  country('Liechtenstein', 'LI LIE 438 LIE', ['CH']),
  country('France', 'FR FRA 250 FRA'),
  country('Bahrain', 'BH BHR 048 BRN'),
  country('Brunei', 'BN BRN 096 BRU'),
  country('Åland Islands', 'AX ALA 248'),
  country('Kosovo', 'XK UNK'),
];

export const cities = [
  city(1, 'Zürich', 'CH ZH', 340_000),
  city(2, 'Winterthur', 'CH ZH', 90_000),
  city(3, 'Genève', 'CH GE', 180_000),
  city(4, 'Vaduz', 'LI 11', 5000),
  city(5, 'Paris', 'FR 11', 2_100_000),
  city(6, 'Parisot', 'FR 76', 0),
];

export const sampleState = () => createState(worldTables, { countries, cities });
export const sampleStore = () => createWorldStore(countries, cities);
