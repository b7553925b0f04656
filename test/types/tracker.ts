import { createStore, table } from 'keyfold';

export interface Person {
  id: number;
  name: string;
  team: 'core' | 'web';
  managerId: number | null;
  address?: { city: string; position: { lat: number } };
}
export interface Issue {
  id: string;
  title: string;
  status: 'open' | 'closed';
  priority: 1 | 2 | 3;
  points?: number;
  due: Date | null;
  authorId: number;
  assigneeId: number | null;
  labels: string[];
  'v1.2': boolean;
}
export interface Label {
  id: string;
  name: string;
}
export interface Comment {
  id: number;
  issueId: string;
  at: number;
}
export interface Profile {
  id: string;
  personId: number;
  bio: string;
}

export const tables = {
  people: table<Person>().index('manager', { key: 'managerId', references: 'people', inverse: 'reports' }),
  profiles: table<Profile>().unique('person', { key: 'personId', references: 'people' }),
  labels: table<Label>(),
  issues: table<Issue>()
    .index('status')
    .index('author', { key: 'authorId', references: 'people' })
    .index('assignee', { key: 'assigneeId', references: 'people', inverse: 'assigned' })
    .index('labels', { each: true, references: 'labels' }),
  comments: table<Comment>().index('issue', { key: 'issueId', references: 'issues', loose: true }),
};

export const store = createStore(tables);
